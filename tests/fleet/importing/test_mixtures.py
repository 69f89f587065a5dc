"""The same records, written in a random mixture of the forms that offices use, are read back equal."""

import csv
import io
import random
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.db import transaction
from django.utils import timezone

from fleet.importing.load import import_files
from fleet.importing.report import Options
from fleet.models import FailureCard, PlannedRepair, Reading, Wagon
from tests.fleet.importing.books import ods, xls, xlsx
from tests.fleet.importing.test_headings import HEADINGS
from tests.records import as_file

NUMBERS = ["50000009", "01234566", "63000004"]
UKRAINIAN = "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня"
RUSSIAN = "янв. февр. марта апр. мая июня июля авг. сент. окт. нояб. дек."
FACTORS = {"": 1, "thousand_km": 1000, "minutes": Decimal(1) / 60, "days": 24, "thousands": 1000}
WORDS = {
    True: ["так", "Да", "yes", "1", "TRUE", "+"],
    False: ["ні", "нет", "No", "0", "-", ""],
    "maker": ["1", "I", "maker"],
    "misuse": ["2", "II", "порушення експлуатації"],
    "ordinary": ["3", "звичайна"],
    "maintenance": ["ТО", "TO", "технічне обслуговування"],
    "depot": ["ДР", "деповской", "Depot repair"],
    "overhaul": ["КР", "KP", "капремонт"],
    "wheelset": ["Колісна пара", "KОЛIСНА ПАРА", "wheelset"],
    "bogie": ["візок", "Bogie"],
}


def records(pick):
    """Each kind's rows. A column's first date has a day past 12, and its first number shows its decimal mark."""

    def moment(month, first):
        day = pick.randint(13, 28) if first else pick.randint(1, 28)
        return datetime(date.today().year - 1, month, day, pick.randrange(24), pick.randrange(1, 60))

    made = {"wagons": [], "readings": [], "repairs": [], "cards": []}
    for at, number in enumerate(NUMBERS):
        own = {"number": number}
        made["wagons"].append(own | {"model": "12-783", "built_on": moment(1, not at).date()})
        made["readings"].append(own | {"date": moment(12, not at).date(), "run_km": Decimal(1_234_560 + at)})
        stop = {"started_at": moment(2, not at), "finished_at": moment(3, not at)}
        made["repairs"].append(own | stop | {"kind": pick.choice(["maintenance", "depot", "overhaul"])})
        for month in (5, 8):
            first = (at, month) == (0, 5)
            card = {
                "detected_at": moment(month, first),
                "run_km": Decimal(month * 100_000 + pick.randrange(1000) * 10 + 1) + Decimal("0.5") * first,
                "restoration_hours": Decimal("1.5") if first else pick.choice([None, 6 * Decimal(pick.randint(1, 9))]),
                "cost": Decimal(pick.randrange(10**5)) + Decimal("0.25"),
                "component": pick.choice(["wheelset", "bogie"]),
                "cause_group": pick.choice(["maker", "misuse", "ordinary"]),
                "dependent": pick.random() < 0.5,
                "symptoms": pick.choice(['стук, "скрегіт"; іскри', "тріщина в диску колеса"]),
            }
            made["cards"].append(own | card)
    return made


class Writer:
    """One table's habits."""

    def __init__(self, pick, typed, from_1904):
        self.pick, self.typed, self.epoch = pick, typed, datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        self.mark, self.group = pick.choice([(",", ""), (",", " "), (",", "."), (".", ""), (".", ","), (".", " ")])

    def table(self, kind, rows):
        columns = [each for name in rows[0] for each in self.columns(kind, name, [row[name] for row in rows])]
        columns += self.pick.sample(
            [("№ з/п", list(range(1, 7))), ("Примітка", ["див. акт"] * 6)], self.pick.randrange(3)
        )
        self.pick.shuffle(columns)
        headings = [self.pick.choice([str, str.upper, str.lower])(heading) for heading, _cells in columns]
        body = [[cells[at] for _heading, cells in columns] for at in range(len(rows))]
        for extra in self.pick.sample([[], headings, ["Разом за місяць"]], self.pick.randrange(4)):
            body.insert(self.pick.randrange(1, len(body)), extra)
        top = self.pick.choice([[], [["Звіт депо"], []], [[], [], ["Форма 5", "", "Затверджую"]]])
        bottom = self.pick.choice([[], [["Всього:", len(rows)]], [[], ["Начальник депо", "______"]]])
        return [*top, headings, *body, *bottom]

    def heading(self, kind, name):
        known = HEADINGS[kind].get(name) or HEADINGS["cards"].get(name, name)
        return self.pick.choice([each for each in known.split("|") if "/yyyy" not in each and "рррр" not in each])

    def columns(self, kind, name, values):
        if name in ("run_km", "restoration_hours", "cost"):
            return [self.amounts(kind, name, values)]
        if name == "detected_at" and self.pick.random() < 0.3:
            times = [each.time() if self.typed else f"{each:%H:%M}" for each in values]
            return [("Дата відмови", self.dates([each.date() for each in values])), ("Час відмови", times)]
        if isinstance(values[0], date):
            return [(self.heading(kind, name), self.dates(values))]
        if name == "number":
            forms = [str, lambda text: f"{text[:4]} {text[4:]}", lambda text: f"{int(text)}.0", int]
            return [(self.heading(kind, name), [self.pick.choice(forms)(each) for each in values])]
        return [(self.heading(kind, name), [self.pick.choice(WORDS.get(each, [each])) for each in values])]

    def amounts(self, kind, name, values):
        if name == "restoration_hours" and self.pick.random() < 0.3:
            write = timedelta if self.typed else lambda hours: f"{int(hours)}:{round(hours % 1 * 60):02}"
            return self.heading(kind, name), ["—" if each is None else write(hours=float(each)) for each in values]
        unit = self.pick.choice([each for each in FACTORS if not each or f"{name}:{each}" in HEADINGS[kind]])
        sign = self.pick.choice(["", " грн"]) * (name == "cost")
        cells = ["-" if each is None else self.number(round(each / FACTORS[unit], 6), sign) for each in values]
        return self.heading(kind, f"{name}:{unit}" if unit else name), cells

    def number(self, value, sign):
        if self.typed:
            return float(value)
        return f"{value.normalize():,f}".translate({ord(","): self.group, ord("."): self.mark}) + sign

    def dates(self, values):
        timed = isinstance(values[0], datetime)
        day = self.pick.choice(
            [
                "%d.%m.%Y",
                "%d.%m.%y",
                "%d/%m/%Y",
                "%m/%d/%Y",
                "%m/%d/%y",
                "%Y-%m-%d",
                "%d-%b-%y",
                "%B %d, %Y",
                "%d {} %Y",
            ]
        )
        pattern = day + self.pick.choice([" %H:%M", " %H:%M:%S", " %I:%M %p"]) * timed
        months = self.pick.choice([UKRAINIAN, RUSSIAN]).split()
        if self.pick.random() < 0.15:
            days = [(each - (self.epoch if timed else self.epoch.date())) / timedelta(days=1) for each in values]
            return days if self.typed else [f"{each:.8f}".replace(".", self.mark) for each in days]
        if self.typed and self.pick.random() < 0.6:
            return values
        return [each.strftime(pattern).format(months[each.month - 1]) for each in values]


def as_text_file(pick, table):
    separator, text = pick.choice(",;\t|"), io.StringIO()
    ending = pick.choice(["\n", "\r\n"])
    text.write(pick.choice(["", "", f"sep={separator}{ending}"]))
    quoting = pick.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(table)
    encoding = pick.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251", "koi8-u", "cp866"])
    written = text.getvalue()
    if encoding in ("cp1251", "koi8-u", "cp866"):
        written = written.replace("₴", "грн").replace("—", "-").replace("№", "N" if encoding == "koi8-u" else "№")
    if encoding == "cp866":
        written = written.translate(str.maketrans("іІ", "iI"))
    return written.encode(encoding)


def files(pick, made):
    write = pick.choice([None, None, None, xlsx, xls, ods])
    if not write:
        return [as_text_file(pick, Writer(pick, False, False).table(kind, rows)) for kind, rows in made.items()]
    from_1904 = pick.random() < 0.5
    sheets = [Writer(pick, pick.random() < 0.7, from_1904).table(kind, rows) for kind, rows in made.items()]
    sheets.append([["Журнал обліку"]])
    pick.shuffle(sheets)
    return [write({f"Аркуш{at}": rows for at, rows in enumerate(sheets)}, from_1904)]


def stored(model, names):
    def value(record, name):
        found = record.wagon.number if name == "number" and model is not Wagon else getattr(record, name)
        if isinstance(found, datetime):
            return timezone.make_naive(found)
        if name == "symptoms":
            return found.replace("i", "і")
        return Decimal(str(found)) if isinstance(found, float) else getattr(found, "name", found)

    return [{name: value(record, name) for name in names} for record in model.objects.order_by("id")]


def check_mixture(seed):
    pick = random.Random(seed)
    made = records(pick)
    written = files(pick, made)
    reports = import_files([(f"{at}", as_file(each)) for at, each in enumerate(written)], Options())
    assert [error for report in reports for error in report.errors] == [], f"seed {seed}"
    for model, rows in zip((Wagon, Reading, PlannedRepair, FailureCard), made.values(), strict=True):
        assert stored(model, rows[0]) == rows, f"seed {seed}"


@pytest.mark.slow
@pytest.mark.parametrize("first", range(0, 40, 10))
def test_records_written_in_any_mixture_of_forms_are_read_back_equal(db, first):
    for seed in range(first, first + 10):
        with transaction.atomic():
            check_mixture(seed)
            transaction.set_rollback(True)
