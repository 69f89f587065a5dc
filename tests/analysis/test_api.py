import pytest

from analysis.registry import STUDIES
from tests.records import codes


@pytest.mark.parametrize(
    ("name", "query", "field"),
    [
        ("indicators", {"confidence": "1"}, "confidence"),
        ("indicators", {"confidence": "inf"}, "confidence"),
        ("indicators", {"from": "2023-02-30"}, "from"),
        ("indicators", {"from": "2023-05-01", "to": "2023-04-01"}, "to"),
        ("indicators", {"from": "2990-01-01"}, "from"),
        ("indicators", {"component": "propeller"}, "component"),
        ("indicators", {"mdoel": "M"}, "mdoel"),
        ("flow", {"step": "0"}, "step"),
        ("flow", {"step": "1"}, "step"),
        ("flow", {"at": "5,x"}, "at"),
        ("flow", {"at": "-1"}, "at"),
        ("flow", {"at": ",".join("1" * 501)}, "at"),
        ("life", {"gamma": "100"}, "gamma"),
        ("overhaul", {"failure_cost": "0"}, "failure_cost"),
        ("overhaul", {"overhaul_cost": "30,000"}, "overhaul_cost"),
    ],
)
def test_bad_input_is_refused_at_its_field_on_the_page_too(wagon, api, pages, name, query, field):
    answer = api.get(f"/api/v1/analysis/{name}/", query)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    if field != "mdoel":
        page = pages.get(f"/analysis/{name}/", query)
        assert (page.status_code, page.text.count('role="alert"')) == (400, 1)


def test_an_unknown_model_is_not_found(api):
    answer = api.get("/api/v1/analysis/life/", {"model": "X-1"})
    assert (answer.status_code, answer.json()) == (404, {"detail": "There is no wagon model “X-1”."})


def test_a_result_repeats_its_selection_with_the_defaults(wagon, study):
    assert study("overhaul", model="m")["selection"] == {
        "model": "M",
        "from": "2023-01-01",
        "to": "2023-12-31",
        "start_assumed": False,
        "purpose": "maintenance",
        "component": None,
        "confidence": 0.9,
        "scale": "km",
        "cycle": "overhaul",
        "run": "measured",
        "prices": "today",
        "group": None,
        "maker": None,
        "fault_code": None,
    }


def test_every_study_takes_the_common_selection_and_says_if_it_has_no_use_for_a_part(wagon, study):
    common = {"component": "brake", "confidence": 0.8, "purpose": "all"}
    unused = {each.name for each in STUDIES if "unused_inputs" in codes(study(each.name, **common))}
    assert unused == {each.name for each in STUDIES if common.keys() - each.inputs().fields.keys()} != set()


def test_a_tab_says_which_part_of_the_carried_selection_it_does_without(wagon, pages):
    page = pages.get("/analysis/overhaul-plan/", {"component": "brake", "scale": "days", "confidence": "0.8"})
    assert "does not use these parts of the selection: Component (component)." in page.text
    assert "does not use" not in pages.get("/analysis/spares/", {"component": "brake"}).text
