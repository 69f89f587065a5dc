"""The forms of run, months and replaced meters, through the API, the forms and import."""

from datetime import UTC, date, datetime

import pytest

from fleet import clock, kinds
from fleet.models import FailureCard, Reading, Wagon
from tests.records import attempt, faults, load

READINGS, CARDS = "/api/v1/readings/", "/api/v1/failure-cards/"
DAY = {"number": "A", "date": "2023-05-01"}
MAY = {"number": "A", "detected_month": "2023-05"}
METER = [301_000, 318_000, 335_500, 9000, 26_000, 44_000, 61_000, 79_500]


@pytest.fixture(autouse=True)
def one_wagon(db):
    load("number,model,built_on\nA,M,2020-01-20")


@pytest.fixture
def post(api):
    def send(address, values, status=201):
        answer = api.post(address, values, format="json")
        assert answer.status_code == status, answer.content
        return answer.json()

    return send


def cells(pages, route, column):
    shown = pages.get(f"/records/{route}/").context
    return [row[shown["kind"].listed.index(column)].text for row in shown["rows"]]


@pytest.mark.parametrize(
    ("run", "listed"),
    [
        ({"run_km": 5000}, "5,000"),
        ({"run_since_repair_km": 0}, "0 since repair"),
        ({"run_since_overhaul_km": 5000}, "5,000 since overhaul"),
        ({"loaded_km": 3000, "empty_km": 2000, "run_since_repair_km": 5001}, "5,001 since repair"),
        ({"remaining_km": -1000, "norm_km": 160_000}, "161,000 since repair"),
        ({"month": "2023-05", "month_km": 4000}, "4,000 in 05.2023"),
    ],
)
def test_any_one_form_of_run_makes_a_reading(post, pages, run, listed):
    made = post(READINGS, DAY | run)
    assert (made | run, cells(pages, "readings", "run_km")) == (made, [listed])


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({}, "run_km"),
        ({"norm_km": 160_000}, "run_km"),
        ({"run_km": 5, "date": ""}, "date"),
        ({"loaded_km": 5}, "empty_km"),
        ({"empty_km": 5}, "loaded_km"),
        ({"remaining_km": 5}, "norm_km"),
        ({"remaining_km": 50, "norm_km": 40}, "remaining_km"),
        ({"run_since_repair_km": 100, "loaded_km": 60, "empty_km": 60}, "loaded_km"),
        ({"loaded_km": 60, "empty_km": 60, "remaining_km": 10, "norm_km": 200}, "remaining_km"),
        ({"run_since_repair_km": 100, "run_since_overhaul_km": 50}, "run_since_overhaul_km"),
        ({"run_since_overhaul_km": 100, "run_km": 50}, "run_km"),
        ({"month_km": 5}, "month"),
        ({"month": "2023-05"}, "month_km"),
        ({"month": "2023-04", "month_km": 5}, "date"),
        ({"month": "2019-12", "month_km": 5, "date": ""}, "month"),
        ({"month": "2990-01", "month_km": 5, "date": ""}, "month"),
        ({"old_meter_km": 5}, "run_km"),
    ],
)
def test_a_partial_or_contradictory_run_is_refused_at_its_column(post, pages, values, column):
    form = pages.post("/records/readings/new/", DAY | values).context["form"]
    assert (list(post(READINGS, DAY | values, 400)), list(form.errors)) == ([column], [column])
    assert all(fold.is_open for fold in form.folds() if form[column] in fold.sections[0][1])


def test_a_counter_may_fall(post):
    for day, counter in (("2023-05-01", 150_000), ("2023-06-01", 2000)):
        post(READINGS, {"number": "A", "date": day, "run_since_repair_km": counter})
    assert Reading.objects.count() == 2


def test_a_counter_shows_the_lifetime_run_where_the_repairs_run_is_known(post, api):
    load("number,kind,started_at,finished_at,run_km\nA,depot,2023-04-10,2023-04-12,300000")
    counter = {"number": "A", "run_since_repair_km": 700}
    cards = [{"detected_at": "2023-05-01"}, {"detected_month": "2023-05"}, {"detected_month": "2023-04"}]
    made = [post(CARDS, counter | card) for card in (*cards, {"detected_at": "2023-04-01"})]
    assert [each["run_km"] for each in made] == [300_700, 300_700, None, None]
    for each in made:
        assert api.put(f"{CARDS}{each['id']}/", each, format="json").json() == each
    assert not FailureCard.objects.exclude(run_km=None).exists()


def test_a_months_run_is_dated_by_its_last_day_and_replaces_the_stored_one(post, monkeypatch):
    def give(today, km):
        monkeypatch.setattr(clock, "today", lambda: today)
        post(READINGS, {"number": "A", "month": "2024-02", "month_km": km})
        return list(Reading.objects.values_list("month", "date", "month_km"))

    february = date(2024, 2, 1)
    assert give(date(2024, 2, 10), 900) == give(date(2024, 2, 12), 900) == [(february, date(2024, 2, 10), 900)]
    assert give(date(2024, 3, 5), 4000) == [(february, date(2024, 2, 29), 4000)]


@pytest.mark.parametrize(
    ("month", "day"),
    [("2023-05", date(2023, 5, 15)), ("2020-01-03", date(2020, 1, 20)), ("02.2024", date(2024, 2, 9))],
)
def test_a_card_dated_to_a_month_stands_mid_month_within_service(post, pages, monkeypatch, month, day):
    monkeypatch.setattr(clock, "today", lambda: date(2024, 2, 9))
    made = post(CARDS, MAY | {"detected_month": month})
    assert (made["detected_month"], FailureCard.objects.get().detected_at) == (f"{day:%Y-%m}", clock.instant_of(day))
    assert cells(pages, "failure-cards", "detected_at") == [f"{day:%m.%Y}"]


def test_a_card_dated_to_a_month_is_refused_only_if_no_day_of_it_fits(post):
    load("number,date,run_km\nA,2023-04-30,1000\nA,2023-05-10,2000\nA,2023-05-20,3000\nA,2023-06-01,4000")
    for fitting in (
        {"run_km": 3500},
        {"run_km": 1500},
        {"restored_at": "2023-05-03"},
        {"last_repair_on": "2023-05-28"},
    ):
        assert post(CARDS, MAY | fitting)["restoration_hours"] is None
    post(CARDS, MAY | {"repair_started_at": "2023-05-02", "restoration_hours": 5})
    post(CARDS, MAY | {"repair_started_at": "2023-05-30", "restoration_hours": 5})
    post(READINGS, {"number": "A", "date": "2023-05-25", "run_km": 3100})
    for column, value in (
        ("run_km", 900),
        ("run_km", 4100),
        ("restored_at", "2023-04-29"),
        ("detected_at", "2023-06-01"),
    ):
        assert list(post(CARDS, MAY | {column: value}, 400)) == [
            "detected_month" if column == "detected_at" else column
        ]
    assert "12.2019 is before" in post(CARDS, MAY | {"detected_month": "2019-12"}, 400)["detected_month"][0]


def test_a_write_off_inside_a_cards_month_moves_the_card(post, api):
    post(CARDS, MAY)
    address = f"/api/v1/wagons/{Wagon.objects.get().pk}/"
    assert api.patch(address, {"retired_on": "2023-04-30"}).status_code == 400
    assert api.patch(address, {"retired_on": "2023-05-03"}).status_code == 200
    assert clock.day_of(FailureCard.objects.get().detected_at) == date(2023, 5, 3)


def test_a_day_and_a_month_replace_each_other(post, api, pages):
    card = post(CARDS, MAY)
    address = f"{CARDS}{card['id']}/"
    form = pages.get(f"/records/failure-cards/{card['id']}/").context["form"]
    assert (form["detected_at"].value(), form["detected_month"].value()) == (None, "05.2023")
    assert api.patch(address, {"detected_month": None}, format="json").status_code == 400
    assert api.patch(address, {"detected_at": "2023-05-03"}).json()["detected_month"] is None
    assert api.patch(address, {"detected_month": "2023-07"}).json()["detected_at"].startswith("2023-07-15")


def test_a_zero_second_code_is_blank_and_the_class_comes_from_the_code(post, api):
    post("/api/v1/fault-codes/", {"code": "900", "fault_class": "damage"})
    card = post(CARDS, MAY | {"fault_code": "900", "fault_code_2": "0", "fault_code_3": "107"})
    shown = [card[name] for name in ("fault_code_2", "fault_code_3", "fault_class", "cause_group")]
    assert shown == ["", "107", "damage", "misuse"]
    api.put(f"{CARDS}{card['id']}/", card, format="json")
    assert FailureCard.objects.get().fault_class == ""


@pytest.mark.parametrize(
    ("start", "status"), [("01 09:00", 400), ("01 10:00", 201), ("02 10:00", 201), ("02 12:00", 400)]
)
@pytest.mark.parametrize("end", [{"restoration_hours": 24}, {"restored_at": "2023-05-02 10:00"}])
def test_a_repair_starts_between_detection_and_restoration(post, start, status, end):
    card = {"number": "A", "detected_at": "2023-05-01 10:00", "repair_started_at": f"2023-05-{start}"}
    assert "repair_started_at" in post(CARDS, card | end, status)


def meter_file(old=""):
    rows = (f"A,2023-{month:02}-01,{run},{old if run == 9000 else ''}" for month, run in enumerate(METER, 1))
    return "number,date,run_km,old_meter_km\n" + "\n".join(rows)


def test_a_replaced_meter_is_blamed_on_its_first_row_alone():
    report = attempt(meter_file(), kind=kinds.READINGS)
    assert (faults(report)[0], "old meter" in report.errors[0].message) == ((5, "run_km"), True)
    assert attempt(meter_file(), skip_bad_rows=True).created == 3


def test_runs_are_checked_on_each_side_of_a_new_meter(post, api):
    assert faults(attempt(meter_file(330_000))) == [(5, "old_meter_km")]
    load(meter_file(350_000))
    for day, run, status in (
        ("03-20", 345_000, 201),
        ("03-25", 351_000, 400),
        ("04-10", 8000, 400),
        ("04-10", 9500, 201),
    ):
        post(CARDS, {"number": "A", "detected_at": f"2023-{day}", "run_km": run}, status)
    answer = api.delete(f"{READINGS}{Reading.objects.get(run_km=9000).pk}/")
    assert (answer.status_code, "new meter" in answer.json()["detail"]) == (409, True)


def test_an_excluded_cards_run_neither_blocks_nor_is_refused(post):
    post(READINGS, DAY | {"run_km": 5000})
    post(CARDS, {"number": "A", "detected_at": "2023-04-01", "run_km": 90_000, "excluded_reason": "mistyped"})
    post(READINGS, DAY | {"date": "2023-06-01", "run_km": 6000})
    assert (Reading.objects.count(), FailureCard.objects.count()) == (2, 1)


def test_the_card_form_asks_first_for_the_run_that_the_wagons_records_use(post, pages):
    load("number,model\nB,M", "number,date,run_km\nB,2023-01-01,5")
    FailureCard.objects.create(
        wagon=Wagon.objects.get(number="A"), detected_at=datetime(2023, 5, 1, tzinfo=UTC), loaded_km=70, empty_km=30
    )
    forms = [pages.get("/records/failure-cards/new/", {"number": number}).context["form"] for number in "AB"]
    assert [list(form.fields)[2] for form in forms] == ["run_since_repair_km", "run_km"]
    hints = pages.get("/card-hints/", {"number": "A"}).text
    assert 'data-run-column="run_since_repair_km"' in hints
    assert "100 km since repair on 01.05.2023" in hints


@pytest.mark.parametrize(("file_format", "language"), [("csv", "uk"), ("xlsx", "en")])
def test_months_and_counters_load_back_from_an_export_unchanged(post, api, file_format, language):
    post("/api/v1/planned-repairs/", {"number": "A", "kind": "depot", "started_at": "2023-01-10", "run_km": 9000})
    post("/api/v1/fault-codes/", {"code": "900", "fault_class": "damage"})
    post(CARDS, MAY | {"loaded_km": 70, "empty_km": 0, "fault_code": "900", "repair_started_at": "2023-05-02"})
    post(CARDS, {"number": "A", "detected_at": "2023-05-15", "remaining_km": -5, "norm_km": 60})
    post(READINGS, {"number": "A", "month": "2023-05", "month_km": 4000})
    post(READINGS, {"number": "A", "date": "2023-05-31", "run_km": 0, "old_meter_km": 9900})

    def listed(route):
        return [record | {"id": 0, "version": 0} for record in api.get(route).json()["results"]]

    for route, model in ((CARDS, FailureCard), (READINGS, Reading)):
        before = listed(route)
        file = api.get(
            f"{route}export/", {"file_format": file_format}, headers={"Accept-Language": language}
        ).getvalue()
        assert attempt(file).unchanged == 2
        model.objects.all().delete()
        load(file)
        assert sorted(listed(route), key=str) == sorted(before, key=str)
