"""Wheel measurements, in the shapes in which detectors and offices write them."""

import pytest

from fleet import kinds
from fleet.importing.tables.headings import usual_meaning
from fleet.models import WheelMeasurement
from fleet.models.wheels import THICKNESSES
from tests.records import attempt, faults, load

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def wagons(db):
    load("number,model,built_on\nA1,M,2020-01-01\nB2,M,2020-01-01")


def stored():
    return [
        (each.wagon.number, each.counter_km, {name: mm for name in THICKNESSES if (mm := getattr(each, name))})
        for each in WheelMeasurement.objects.order_by("id")
    ]


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("axl3_l_w_flange", "flange_3l"),
        ("Товщина гребеня, 2 вісь, праве колесо, мм", "flange_2r"),
        ("Гребінь 1Л", "flange_1l"),
        ("Гр. 4 П", "flange_4r"),
        ("Толщина обода 4-й оси слева", "rim_4l"),
        ("Обод КП8 прав.", "rim_8r"),
        ("Обід 1-ї колісної пари праворуч", "rim_1r"),
        ("Rim thickness, axle 5 right (mm)", "rim_5r"),
        ("Толщина гребня, мм", "flange"),
        ("Обід лівий", "rim_left"),
        ("№ осі", "axle"),
        ("Колесная пара", "axle"),
        ("Сторона", "side"),
        ("Колесо", "wheel"),
        ("Дата вимірювання", "date"),
        ("Висота гребеня 1 л", None),
        ("Flange 9 left", None),
    ],
)
def test_a_heading_names_its_wheel(heading, column):
    meaning = usual_meaning(kinds.WHEELS, heading)
    assert (meaning and meaning.column) == column


BY_WAGON = """
    Вагон;Дата;Пробіг після ремонту;Гребінь 1 лівий;Гребінь 1 правий;Гребінь 6 лівий;Обід 1 лівий
    A1;05.03.2024;41000;28,5 мм;30,1;27;55
    B2;05.03.2024;;29;—;;
"""
UNDER_TWO_HEADINGS = """
    Вагон;Дата;Пробіг після ремонту;Товщина гребеня, мм;;;Товщина обода, мм
    ;;;1Л;1П;6Л;1Л
    A1;05.03.2024;41000;28,5;30,1;27;55
    B2;05.03.2024;;29;;;
"""
BY_WHEEL = """
    Номер вагона;Дата замера;Пробег после ремонта;Ось;Сторона;Гребень;Обод
    A1;05.03.2024;41000;1;левая;28,5;55
    B2;05.03.2024;;1;Л;29;
    A1;05.03.2024;41000;1;правая;30,1;
    A1;05.03.2024;;6;лев.;27;
"""
BY_NAMED_WHEEL = """
    wagon,date,run_since_repair_km,wheel,flange,rim
    A1,2024-03-05,41000,1L,28.5,55
    A1,2024-03-05,41000,R1,30.1,
    A1,2024-03-05,41000,6 left,27,
    B2,2024-03-05,,1L,29,
"""
BY_WHEELSET = """
    Wagon,Date,Run since repair,Axle,Left flange,Right flange,Left rim
    A1,2024-03-05,41000,1,28.5,30.1,55
    A1,2024-03-05,41000,6,27,,
    B2,2024-03-05,,1,29,,
"""


@pytest.mark.parametrize("content", [BY_WAGON, UNDER_TWO_HEADINGS, BY_WHEEL, BY_NAMED_WHEEL, BY_WHEELSET], ids=range(5))
def test_every_shape_gives_the_same_records_and_loads_only_once(content):
    report = attempt(content)
    assert (report.errors, report.kind, report.created) == ([], kinds.WHEELS, 2)
    assert stored() == [
        ("A1", 41000, {"flange_1l": 28.5, "flange_1r": 30.1, "rim_1l": 55, "flange_6l": 27}),
        ("B2", None, {"flange_1l": 29}),
    ]
    again = attempt(content)
    assert (again.created, again.updated, again.unchanged) == (0, 0, 2)


def test_a_wheel_that_repeats_on_a_day_begins_another_measurement():
    load("number,date,wheel,flange\nA1,2024-03-05,1L,28\nA1,2024-03-05,1L,27\nA1,2024-03-05,1R,30\nA1,2024-03-05,1R,31")
    assert [each[2] for each in stored()] == [{"flange_1l": 28, "flange_1r": 30}, {"flange_1l": 27, "flange_1r": 31}]


def test_an_impossible_thickness_is_refused_at_its_cell():
    report = attempt("number,date,flange_1l,rim_2r\nA1,2024-03-05,285,50\nA1,2024-03-06,28,0\nA1,2024-03-07,,")
    assert (faults(report), stored()) == ([(2, "flange_1l"), (3, "rim_2r"), (4, "flange_1l")], [])
    assert "from 15 to 40 mm" in report.listed_errors[0].message


def test_a_wheel_needs_its_axle_and_its_side():
    rows = """
        number,date,axle,side,flange
        A1,2024-03-05,9,L,28
        A1,2024-03-05,2,,28
        A1,2024-03-05,2,R,2.8
        A1,2024-03-05,3,R,28
    """
    assert faults(attempt(rows, skip_bad_rows=True)) == [(2, "axle"), (3, "side"), (4, "flange")]
    assert stored() == [("A1", None, {"flange_3r": 28})]


def test_a_table_with_no_thickness_is_not_taken_for_wheels():
    assert attempt("number,date,run_km\nA1,2024-03-05,300000").kind is kinds.READINGS
    assert faults(attempt("number,date\nA1,2024-03-05", kind=kinds.WHEELS)) == [(None, "flange_1l")]


def test_the_form_and_the_api_take_a_hand_measurement(pages, api):
    typed = {"number": "A1", "date": "05.03.2024", "flange_2r": "26,4"}
    assert pages.post("/records/wheel-measurements/new/", typed).status_code == 302
    by_wheel = {"number": "B2", "date": "2024-03-05", "axle": "3", "side": "left", "rim": 40}
    assert api.post("/api/v1/wheel-measurements/", by_wheel, format="json").status_code == 201
    assert stored() == [("A1", None, {"flange_2r": 26.4}), ("B2", None, {"rim_3l": 40})]
    refused = api.post("/api/v1/wheel-measurements/", by_wheel | {"flange_1l": 3}, format="json")
    assert (refused.status_code, list(refused.json())) == (400, ["flange_1l"])
