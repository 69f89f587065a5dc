import pytest
from django.utils import translation

from fleet.importing.tables.headings import usual_meaning
from fleet.importing.tables.meanings import meanings_of
from fleet.kinds import KINDS
from tests.records import attempt

KIND = {kind.name: kind for kind in KINDS}
HEADINGS = {
    "cards": {
        "number": "№ вагона|№вагона|N вагону|НОМЕР ВАГОНА|Ном. ваг.|Вагон|Вагон №|Інв. № вагона|Hомер вaгoна|Wagon No.|"
        "Car #|wagonNumber|WAGON_ID|Номер полувагона",
        "card_no": "№ картки|Номер карточки|№ акта|Card No|Report #",
        "document_no": "№ ВУ-23|№ повідомлення ВУ-23М|Номер уведомления ВУ-23|VU-23 No|ВУ-23М",
        "return_document_no": "№ ВУ-36|Номер уведомления формы ВУ-36М|VU-36 number",
        "detected_month": "Місяць відчеплення|Месяц отцепки|Month of failure|Місяць|rem_month",
        "repair_started_at": "Початок ремонту|Дата начала ремонта|Дата і час початку ремонту|Repair start",
        "repair_type": "Вид ремонту|Вид ремонта|Тип поточного ремонту|Repair type|Код виду ремонту|kod_vrab",
        "station": "Станція відчеплення|Станция отцепки|Ст. браковки|Станція|Station|Station of detection",
        "repaired_by": "Ким відремонтовано|Ремонтне підприємство|Депо ремонта|Repaired by|Исполнитель",
        "fault_code_2": "Код несправності 2|Код неисправности №2|Другий код|Second fault code|neis2_kod|Код 2",
        "fault_code_3": "Код несправності 3|Третья неисправность|3rd fault code",
        "fault_class": "Клас несправності|Класс неисправности|Fault class",
        "loaded_km": "Пробіг завантажений|Груженый пробег, км|Пробіг у завантаженому стані|Loaded km|gr_probeg",
        "empty_km": "Пробіг порожній|Порожний пробег|Empty run|por_probeg",
        "remaining_km": "Залишковий пробіг|Остаточный пробег|Остаток пробега до ремонта, км|Remaining run|km left",
        "norm_km": "Норма пробігу|Норматив пробега, км|Run norm",
        "detected_at": "Дата|Дата відмови|Дата отказа|Дата і час відмови|Дата/время отцепки|Дата відчеплення|Виявлено|"
        "Дата обнаружения неисправности|Дата вiдмови|Дата в?дмови|Дата виявл.|Failure Date|Date of failure|Failed on|"
        "Date (dd/mm/yyyy)|Дата відмови (дд.мм.рррр)|Дата ВУ-23М|"
        "Дата браковки|Detection date/time|Дата виникнення відмови",
        "detected_time": "Час відмови|Время отказа|Failure time|Час виявлення, гг:хх",
        "restored_at": "Дата відновлення|Дата устранения|Дата выпуска из ремонта|Дата закінчення ремонту|Restored|"
        "Дата ВУ-36|Date restored|Дата і час відновлення|Repair end|Repair completed|Дата окончания ремонта",
        "run_km": "Пробіг|Пробег, км|Пробіг (км)|Загальний пробіг|Пробіг від побудови|Пробег с начала эксплуатации|"
        "Mileage|Odometer, km|Напрацювання, км|Пробіг на момент відмови, км|Run at failure [km]|км",
        "run_km:thousand_km": "Пробіг, тис. км|Пробег, тыс.км|Пробіг (тис.км)|Run, thousand km|Run ('000 km)|"
        "Run, 1000 km",
        "run_km:miles": "Run (miles)|Mileage, mi",
        "run_since_repair_km": "Пробіг після ремонту|Пробег после последнего планового ремонта, км|Пробіг після ДР|"
        "Run since last repair|Пробіг від останнього ремонту|Mileage since repair (km)|km since last planned repair",
        "run_since_repair_km:thousand_km": "Пробіг після ремонту, тис. км",
        "run_since_overhaul_km": "Пробіг після КР|Run since overhaul|Пробег после капремонта",
        "fault_code": "Код|Код несправності|Код несправності 1|Код неиспр.|Шифр відмови|Defect code|Failure code",
        "component": "Вузол|Узел|Найменування вузла|Несправний вузол|Отказавший узел|Складальна одиниця|"
        "Failed component|"
        "Unit|Вузол, що відмовив",
        "restoration_hours": "Час відновлення|Время восстановления, ч|Тривалість ремонту, год.|Простій, год|"
        "Downtime (h)|"
        "Время простоя, час|Repair time (hrs)|Простой в ремонте|Repair hours|Час усунення, годин|Time to repair|"
        "Час відн., год",
        "restoration_hours:minutes": "Час відновлення, хв|Время восстановления, мин.|Repair time (min)|Простій, хвилин",
        "restoration_hours:days": "Простій, діб|Простой, сут.|Тривалість ремонту, дн.|Downtime, days|"
        "Час відновлення, діб",
        "restoration_hours:clock": "Час відновлення, год:хв|Repair time (h:mm)|Простой, чч:мм",
        "labour_hours": "Трудомісткість, люд.-год|Трудоемкость, чел.-ч|Трудоёмкость|Man-hours|Labor (h)|Трудовитрати|"
        "Витрати праці, люд.-год",
        "cost": "Вартість|Вартість ремонту, грн|Стоимость, руб.|Витрати, ₴|Cost ($)|Repair cost, UAH|Сума без ПДВ|"
        "Затраты",
        "cost:thousands": "Вартість, тис. грн|Стоимость, тыс. руб.|Cost, thousand UAH",
        "cause_group": "Група причин|Группа причины|Масив|Масив даних|Cause group",
        "dependent": "Залежна|Зависимый отказ|Dependent failure|Залежна (так/ні)",
        "repeat": "Повторна|Повторный отказ|Repeat?",
        "in_repair": "В ремонті|Ще у ремонті|Under repair",
        "model": "Модель|Модель вагона|Wagon model|Тип вагона",
        "symptoms": "Опис несправності|Внешнее проявление|Description|Вид несправності",
        "cause": "Причина відмови|Причина отказа|Cause of failure",
        "last_repair_on": "Дата останнього ремонту|Дата последнего планового ремонта|Last repair date",
        "last_repair_kind": "Вид останнього ремонту|Last repair type",
        "last_repair_enterprise": "Депо останнього ремонту",
        None: "№ з/п|№ п/п|№|Вартість запчастин|Cost of parts|Labour cost|Пробіг за місяць|Пробіг, сотні км|"
        "Код станції|Distance|Станція призначення|"
        "Номер колісної пари|Дата побудови|Трудомісткість, люд.-дн.|Час у дорозі|Номер поїзда|Примітка|Середній пробіг|"
        "Пробіг до ремонту|Вартість вагона|Пробіг з початку року|Пробіг, м|Напрацювання, год|"
        "Код вузла|Дата ремонту|Вартість робіт, грн/год|Витрати на оплату праці|Витрати праці, грн",
    },
    "wagons": {
        "built_on": "Дата побудови|Рік побудови|Год постройки|Дата изготовления|Built|Build date|Year built|"
        "Дата випуску",
        "retired_on": "Дата списання|Дата исключения из инвентаря|Списано|Retired|Write-off date",
        "observed_from": "Початок спостереження|Начало наблюдения|Observed since|Під наглядом з",
        "maker": "Завод-виробник|Завод-изготовитель|Manufacturer|Виробник",
        "number": "Новий номер|Номер вагона|New number|wagnum",
        "former_number": "Старий номер|Прежний номер вагона|Попередній номер|Former number|Old No",
        "last_depot_on": "Дата останнього ДР|Последний деповской ремонт|Last depot repair|Дата ДР",
        "last_overhaul_on": "Дата останнього КР|Дата последнего капремонта|Last overhaul date",
        "service_ends_on": "Дата закінчення строку служби|Окончание срока службы|End of service life|srok_sl",
        "depot_norm_km": "Норма пробігу|Норматив межремонтного пробега|Міжремонтний пробіг, км|Run norm|norma_km",
        "owner": "Власник|Собственник вагона|Owner",
        "home_depot": "Депо приписки|Home depot",
        None: "Дата|Дата останнього ремонту|Дата наступного ДР|Пробіг після ДР|Станція приписки",
    },
    "readings": {
        "date": "Дата|Дата показання|Дата замера|Reading date|Станом на|As of",
        "run_km": "Показання одометра|Пробіг, км|Odometer reading|Накопленный пробег",
        "month": "Місяць|Месяц|Month",
        "month_km": "Пробіг за місяць, км|Пробег за месяц|Місячний пробіг|Monthly run|km per month",
        "old_meter_km": "Показання старого лічильника|Old meter reading",
        None: "Пробіг за добу|Пробіг за день|Попереднє показання|Daily run|Пробіг за рік|km per day",
    },
    "repairs": {
        "kind": "Вид ремонту|Вид ремонта|Тип|Repair type|Вид рем.",
        "started_at": "Початок|Дата початку|Начало ремонта|Дата ремонту|Start|Start date|Дата постановки в ремонт|From",
        "finished_at": "Кінець|Дата закінчення|Окончание|Дата выпуска из ремонта|End date|Завершення ремонту|To",
        "duration_hours:days": "Тривалість, діб|Простой, сут",
        "run_since_repair_km": "Пробіг від попереднього ремонту|Межремонтный пробег|Run since the previous repair",
        None: "Distance|Відстань",
        "enterprise": "Підприємство|Ремонтное предприятие|Депо|Workshop|Виконавець",
    },
    "idle": {
        "started_at": "Початок простою|Начало простоя|З|Idle from",
        "finished_at": "Кінець простою|Конец простоя|По|Until",
        "reason": "Причина простою|Причина|Reason",
    },
    "models": {
        "kind": "Рід вагона|Род|Тип вагона|Type",
        "price": "Ціна, грн|Цена|Вартість вагона|Purchase price",
        "price:millions": "Ціна, млн грн",
        "service_life_years": "Строк служби, років|Срок службы, лет|Нормативний термін служби|Service life (years)",
        "depot_norm_km:thousand_km": "Норма ДР, тис. км|Міжремонтний пробіг до деповського ремонту, тис. км",
        "overhaul_norm_km": "Норматив КР, км|Overhaul interval, km",
    },
    "fault-codes": {
        "code": "Код|Код несправності|Шифр|Fault code",
        "name": "Назва|Наименование неисправности|Опис|Несправність",
        "no_failure": "Не відмова|Не отказ|No failure",
    },
}


@pytest.mark.parametrize("kind", HEADINGS)
def test_headings_are_known_in_three_languages_and_others_are_not_guessed(kind):
    expected = {heading: name for name, headings in HEADINGS[kind].items() for heading in headings.split("|")}
    read = {heading: getattr(usual_meaning(KIND[kind], heading), "name", None) for heading in expected}
    assert {heading: name for heading, name in read.items() if name != expected[heading]} == {}


@pytest.mark.parametrize("language", ["en", "uk"])
def test_every_meaning_is_known_by_the_label_that_the_page_gives_it(language):
    with translation.override(language):
        labels = [(kind, name, each.label(kind)) for kind in KINDS for name, each in meanings_of(kind).items()]
    assert [label for kind, name, label in labels if getattr(usual_meaning(kind, label), "name", None) != name] == []


@pytest.mark.parametrize(
    ("headings", "kind"),
    [
        ("Номер вагона;Дата;Пробіг", "readings"),
        ("Номер вагона;Модель;Дата;Пробіг", "readings"),
        ("Номер вагона;Дата відмови;Пробіг", "cards"),
        ("Номер вагона;Дата;Пробіг;Код", "cards"),
        ("Відмови за рік\nНомер вагона;Дата;Пробіг", "cards"),
        ("Пробіги вагонів, що відмовили\nНомер вагона;Дата;Пробіг", "readings"),
        ("Номер вагона;Дата", "readings"),
        ("Вагон;Дата;Вид;Пробіг;Вартість", "repairs"),
        ("Вагон;Початок ремонту;Кінець ремонту", "repairs"),
        ("Вагон;Початок;Кінець;Причина", "idle"),
        ("Вагон;Початок;Кінець", "idle"),
        ("Вагон;Модель;Рік побудови", "wagons"),
        ("Вагон;Модель;Рік побудови;Пробіг", "wagons"),
        ("Вагон;Вид ремонту;Дата ВУ-23;Дата ВУ-36;№ ВУ-23;Станція", "repairs"),
        ("Вагон;Дата ВУ-23;Дата ВУ-36", "cards"),
        ("Вагон;Місяць відчеплення;Пробіг", "cards"),
        ("Вагон;Місяць;Пробіг за місяць", "readings"),
        ("Вагон;Дата початку;Дата закінчення;Вартість;Пробіг", "repairs"),
        ("Модель;Ціна", "models"),
        ("Код;Назва;Вузол", "fault-codes"),
    ],
)
def test_the_kind_is_told_from_the_headings_and_nothing_becomes_a_failure_by_default(db, headings, kind):
    assert attempt(headings).kind.name == kind
