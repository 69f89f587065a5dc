"""The words of headings in Ukrainian, Russian and English, and the ideas that they stand for."""

import re
from functools import lru_cache

from fleet.notation.letters import in_one_alphabet, look

# Letters in which the two Slavic spellings, and files that lost their Ukrainian letters, differ.
SPELLINGS = str.maketrans("іїыйєэёґ", "ииииееег", "ьъ'")
WORD = re.compile(r"[^\W\d_]+|\d+|[%$€₴₽£]")
FROM = re.compile(r"\bвід\b")
NUMBER_SIGN = re.compile(r"[№#]|\b[Nn](?=[А-я]{3})")
HUMP = re.compile(r"(?<=[a-zа-яії]{2})(?=[A-ZА-ЯІЇЄ])")
LOST_LETTER = re.compile(r"(?<=[а-яА-Я])\?(?=[а-яА-Я])")  # CP866 has no і
SHORTEST_ABBREVIATION = 3

# A * stands for any ending. Railway programs spell Russian words in Latin letters, as in "probeg".
# A word may stand for several ideas: час is time in Ukrainian, and an hour in Russian.
IDEAS = {
    "filler": "і й та и and of the a an на в у по за для in on at to per for про о об при з із с is was чи що что "
    "дані даних данные данных data відомост* сведени* info інформаці* информаци* "
    "фактичн* фактическ* actual значенн* значени* value",
    "number": "номер* ном no nr num number numbers n id інвентарн* инвентарн* inventory ref nom nomer",
    "wagon": "вагон* ваг wagon* waggon* car cars railcar* vehicle* піввагон* полувагон* "
    "vag vagon* wag wagnum vagnum nomvag nvag",
    "card": "картк* карток карточк* карта карти card* акт акту акта повідомлен* уведомлен* report record "
    "ticket запису записи документ* document",
    "notice": "ву vu м m повідомлен* уведомлен* notice* документ* document форм* form",
    "vu23": "23",
    "vu36": "36",
    "first": "1 перш* перв* first st основн* main primary",
    "second": "2 друг* втор* second nd",
    "third": "3 трет* third rd",
    "fourth": "4 четверт* fourth th",
    "fifth": "5 пят* fifth th",
    "sixth": "6 шост* шест* sixth th",
    "seventh": "7 сьом* седьм* seventh th",
    "eighth": "8 восьм* eighth th",
    "date": "дата дати даты дату date dates dt коли когда when datetime timestamp момент* dttm dat",
    "state": "станом стані состояни* as",
    "year": "рік року год года year",
    "time": "час часу время времени вр time година",
    "fault": "відмов* отказ* несправн* неисправн* failure* failed fault* defect* дефект* поломк* breakdown* incident* "
    "пошкоджен* поврежден* події события event neis*",
    "defect": "несправн* неисправн* fault* defect* дефект* відчеп* отцеп* uncoupl* neis*",  # as the railway says it
    "class": "клас класу класс класса class",
    "detection": "виявл* выявл* обнаруж* detect* found discover* відчеп* отцеп* uncoupl* detach* виникн* возникн* "
    "failed occur* бракуван* браковк* забрак* reported реєстрац* регистрац* настанн* наступлен* otcep* otsep*",
    "station": "станці* станци* ст station st stan",
    "sending": "відправ* отправ* send sending",
    "run": "пробіг* пробег* run mileage odometer одометр* kilometrage кілометраж* километраж* probeg* probig* "
    "напрацюван* наработк* км km kilomet*",
    "distance": "distance",
    "loaded": "завантажен* навантажен* вантажн* гружен* груж гр loaded laden gr",
    "empty": "порожн* пор empty por",
    "remaining": "залиш* остат* оставш* остал* remaining left residual ost ostatok",
    "meter": "лічильник* счетчик* одометр* meter odometer counter",
    "old": "старий старого старый колишн* бывш* прежн* old former",
    "new": "новий новый new чинний действующий current поточний текущий",
    "reading": "показ* reading* замір* замер* вимір* измерен* знятт* сняти* обліку учета лічильник* счетчик* "
    "поточн* текущ* current",
    "whole": "загальн* общ* total cumulative накопич* накоплен* сумарн* суммарн* всього усього всего разом итого "
    "повний полный lifetime all",
    "since": "після после since after от з із с from",
    "last": "останн* последн* last попередн* предыдущ* previous prev",
    "planned": "планов* planned scheduled пл",
    "build": "побуд* постро* постр built build виготовлен* изготовлен* випуск* выпуск* manufactured manufacture "
    "manufacturing production виробництва производства construction new",
    "repair": "ремонт* repair* обслуговуван* обслуживан* maintenance робіт работ роботи work works rem remont* vrab",
    "depot": "деповськ* деповск* др depot dr",
    "overhaul": "капітальн* капитальн* кап капремонт* кр overhaul* kr",
    "restoration": "відновл* восстановл* restor* усун* устран* recover* fixed repaired відремонт* отремонт* "
    "повернен* возврат* return* випуск* выпуск* release*",
    "standstill": "простій простою простої простоїв простой простоя простое простоев "
    "downtime down idle idling standstill відстій відстою отсто* стоянк* outage",
    "duration": "трив* продолжительн* длительн* duration length",
    "start": "почат* начал* start* begin* began from з із с от постановк* надходжен* поступлен* подач* "
    "прибутт* прибыти* заход* entry entered nach",
    "end": "кінець кінця конец конца закінч* оконч* заверш* finish* end ended ending complet* to till until по до "
    "випуск* выпуск* вихід виходу выход* release* exit okon expir*",
    "kind": "вид виду вида тип типу типа рід роду род рода kind type category категорі* категори* vid tip vrab",
    "model": "модел* model* сері* сери* series марка",
    "maker": "виробник* производител* изготовител* виготовлювач* завод* maker manufacturer builder make будівник* "
    "строител* factory zavod",
    "enterprise": "підприємств* предприяти* enterprise депо depot завод* виконав* исполнител* workshop shop company "
    "contractor facility plant місце место place вчд вчдр врз врп depo",
    "repairer": "виконав* исполнител* contractor repairer",
    "owner": "власник* собственник* владел* owner owners",
    "home": "приписк* home",
    "code": "код коду кода коди коды code codes шифр* класифікатор* классификатор* classifier kod",
    "component": "вузол вузл* узел узл* component* агрегат* assembly subassembly unit subsystem систем* system "
    "елемент* элемент* складальн* сборочн* одиниц* единиц* обладнан* оборудован* equipment",
    "part": "детал* part parts запчаст* запасн* spare*",
    "piece": "частин* части частей",
    "replaced": "замін* замен* replac* changed",
    "count": "кількіст* кількост* количеств* кол кільк к ть сть во count quantity qty шт pcs",
    "labour": "трудоміст* трудоемк* трудовитрат* трудозатрат* labour labor люд людино чел человеко нормо man "
    "manhour* effort праці труда",
    "spending": "витрат* затрат*",
    "cost": "варт* стоим* cost* витрат* затрат* расход* expens* сума суми сумма суммы amount",
    "price": "ціна ціни цена цены price purchase придбан* приобретен* балансов*",
    "group": "груп* group масив* массив* array",
    "cause": "причин* cause* reason*",
    "dependent": "залежн* зависим* dependent secondary вторинн* вторичн*",
    "repeat": "повторн* повтор repeat* recurr*",
    "damage": "пошкоджен* поврежден* damage*",
    "only": "лише тільки только лишь only ознак* признак* flag",
    "still": "ще еще still досі перебуває находится under",
    "in": "в у in under",
    "symptom": "прояв* симптом* symptom* ознаки признаки зовнішн* внешн* manifestation",
    "description": "опис* description descr desc details зміст содержани* характер*",
    "name": "назв* наймен* наимен* name title",
    "conditions": "умов* услови* condition*",
    "operation": "експлуатац* эксплуатац* operat* service служб* sl",
    "consequence": "наслід* последстви* consequence* effect effects",
    "filled": "заповн* заполн* filled склав склала складан* составил* составлен* автор author entered",
    "who": "хто кто ким кем by піб фио author автор склав склала составил* заповнив заповнила заполнил*",
    "observation": "спостереж* наблюд* observ* monitor* нагляд* під под обліку учета облік учет",
    "retirement": "списа* виключен* исключен* retire* written write off scrap* withdraw* вибутт* выбыти* disposal iskl",
    "stock": "інвентар* инвентар* парку парка",
    "term": "строк* срок* термін* life srok",
    "limit": "норм* norm*",
    "between": "міжремонтн* межремонтн* between між между",
    "own": "власна власний собственн* own індивідуальн* индивидуальн*",
    "norm": "норм* norm* міжремонтн* межремонтн* interval* інтервал* интервал* призначен* назначен* "
    "between між между до",
    "ukrainian": "українськ* украинск* укр uk ua ukr ukrainian",
    "english": "англійськ* английск* англ en eng english",
    "not": "не not no non є является",
    "wheel": "колес* коліс* кол кп wheel* w koles*",
    "axle": "вісь осі ось оси ос пара пари пары кп axle* axl ax axis wheelset*",
    "ordinal": "ї я ої ой ша га тя та е є",
    "position": "позиці* позици* position pos",
    "side": "сторон* бік боку side",
    "left": "лів* лев* зліва слева л left l lh",
    "right": "прав* справа пр п right r rh",
    "flange": "гребін* гребен* гребн* гр flange* greb*",
    "rim": "обід обод* об rim* obod*",
    "thickness": "товщин* толщин* т thick*",
    "measurement": "measur* проход* проїзд* проезд* passage",
    # Units.
    "mm": "мм mm міліметр* миллиметр* millimet*",
    "km": "км km kms kilomet* кілометр кілометри кілометрів кілометрах километр километры километров километрах",
    "miles": "миль милі мили милях mi mile miles",
    "thousand": "тис тыс тисяч* тысяч* thousand* thous ths k 000 1000",
    "million": "млн мільйон* миллион* million* mln",
    "hours": "год годин* г ч час часа часов часы часах h hr hrs hour hours",
    "minutes": "хв хвил* мин минут* min mins minute*",
    "days": "діб доба доби добах дн дні днів дня день днях дни дней сут суток сутки сутках d day days",
    "years": "рік роки років роках р лет год года годы годах г year years yr yrs",
    "months": "міс місяц* місячн* мес месяц* месячн* month*",
    "currency": "грн гривн* гривен* uah ₴ руб рубл* rub ₽ usd $ дол долар* доллар* eur € євро евро £ kzt тенге pln",
    "tax": "пдв ндс vat без excl incl",
}


def words_of(text: str) -> list[str]:
    text = HUMP.sub(" ", in_one_alphabet(NUMBER_SIGN.sub(" no ", LOST_LETTER.sub("і", text))))
    # Without its і, the Ukrainian for "from" would be the word for "kind".
    return WORD.findall(FROM.sub("от", look(text)).translate(SPELLINGS))


def plain(text: str) -> str:
    """Words alone: `Run (km)`, `run_km` and `RunKm` are one heading."""
    return "".join(words_of(text))


ENTRIES = [(plain(word), word.endswith("*"), idea) for idea, words in IDEAS.items() for word in words.split()]


@lru_cache(maxsize=10_000)
def ideas_of(word: str) -> frozenset[str]:
    """What one of `words_of` may stand for. A word that is not known may be a known one cut short."""
    ideas = {idea for entry, any_end, idea in ENTRIES if word == entry or (any_end and word.startswith(entry))}
    if not ideas and len(word) >= SHORTEST_ABBREVIATION:
        ideas = {idea for entry, any_end, idea in ENTRIES if any_end and entry.startswith(word)}
    return frozenset(ideas)


def ideas_in(text: str) -> set[str]:
    return {idea for word in words_of(text) for idea in ideas_of(word)}
