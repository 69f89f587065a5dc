"""The studies find what is planted in a simulated fleet, and no more than chance where nothing is."""

from datetime import date

import pytest
from scipy import stats

from benchmarks.false_alarms import SCENARIOS, Tally, count_alarms
from fleet.demo import storage, truth
from fleet.models import Reading

LAST_DAY = date(2025, 9, 30)
ALL = dict.fromkeys(["model", "from", "to"])


def test_each_planted_truth_is_found(db, study, pages):
    storage.load(last_day=LAST_DAY, planted=truth.PLANTED)

    def worse(by, **query):
        groups = study("compare", by=by, confidence=0.99, **ALL, **query)["groups"]
        return {group["name"]: group["adjusted_ratio"] for group in groups if group["standing"] == "worse"}

    for found, name, factor in [
        (worse("enterprise"), truth.BAD_ENTERPRISE, truth.PLANTED.enterprise),
        (worse("build_year"), str(LAST_DAY.year - truth.BATCH_YEARS_AGO), truth.PLANTED.batch),
        (worse("season", component=truth.WINTER_COMPONENT), "winter", truth.PLANTED.winter),
    ]:
        assert list(found) == [name]
        assert found[name]["lower"] < factor < found[name]["upper"]
    assert worse("season", component="wheelset") == {}
    seasons = study("compare", by="season", component=truth.WINTER_COMPONENT, **ALL)["groups"]
    assert [each["standing"] for each in seasons] == ["worse", "relative", "relative", "relative"]
    works = study("compare", by="enterprise", **ALL)["groups"]
    assert [each["observed"] for each in works] == [each["failures"] for each in works]

    spots = study("weak-spots", **ALL)
    assert (spots["components"][0]["name"], spots["fault_codes"][0]["name"]) == ("wheelset", "102")
    alerts = study("alerts", **ALL)["alerts"]
    assert [(each["model"], each["component"], each["seasonal"]) for each in alerts if each["current"]] == [
        (truth.JUMP_MODEL, truth.JUMP_COMPONENT, False)
    ]
    assert {each["component"] for each in alerts if each["seasonal"]} == {truth.WINTER_COMPONENT}
    verdicts = {
        (row["model"], row["indicator"]): row["verdict"] for row in study("requirements", **ALL)["requirements"]
    }
    wanted = {"SIM-G1": "not_met", "SIM-H3": "met", "SIM-C4": "undecided"}
    assert {model: verdicts[model, "mtbf_km"] for model in wanted} == wanted

    dashboard = pages.get("/")
    assert dashboard.context["rows"][0].model.name == truth.JUMP_MODEL
    assert "<b>Axle box</b>: failures from" in dashboard.text
    assert "where ≥\xa060,000 is required" in dashboard.text


def test_late_readings_raise_no_alert(db, study):
    storage.load(600, truth.MODELS[:1], last_day=LAST_DAY)
    with_readings = study("alerts", **ALL)
    Reading.objects.filter(date__gte="2025-03-01").delete()
    without = study("alerts", **ALL | {"to": LAST_DAY})
    assert without["alerts"] == with_readings["alerts"] == []
    before, after = ([each["expected"] for each in result["months"]] for result in (with_readings, without))
    assert after == pytest.approx(before, rel=0.03)


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
@pytest.mark.slow
def test_fleets_with_nothing_planted_keep_the_stated_false_alarm_rates(db, scenario):
    tally = Tally()
    count_alarms(tally, *scenario, fleets=10, wagons=50, seed=1)
    for kinds, rate in ((("two models", "by "), 0.1), (("alerts",), 0.01)):
        alarms, tries = (
            sum(each[key] for key in each if key.startswith(kinds)) for each in (tally.alarms, tally.tries)
        )
        assert tries >= 50
        assert alarms <= stats.binom.ppf(0.95, tries, rate)
    if scenario[0] > 1:
        assert tally.alarms["the same by the plain ratio"] >= 8  # so these fleets can fool a test
