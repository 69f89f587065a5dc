from datetime import date

import pytest

from fleet.demo import details, storage, truth
from fleet.models import Component, FailureCard

PERIOD = {"model": "SIM-G1", "from": "2016-01-01", "to": "2025-12-31"}


def load_demo():
    storage.load(150, truth.MODELS[:1], last_day=date(2025, 12, 31))


def cost():
    return Component.objects.get(name=details.REPLACED_COMPONENT).replacement_cost


def test_the_studies_find_the_simulated_classes_and_phases(db, study):
    load_demo()
    shares = {row["name"]: row["share"] for row in study("weak-spots", **PERIOD, by_class="onset")["classes"]}
    assert shares == pytest.approx({"gradual": 0.58, "sudden": 0.34}, abs=0.06)
    waiting = study("indicators", **PERIOD)["restorations"]["waiting_share"]
    assert waiting == pytest.approx(details.WAITING_SHARE, abs=0.03)


def test_the_details_leave_the_rest_of_the_simulation_as_it_is(db, monkeypatch):
    def cards():
        load_demo()
        found = list(FailureCard.objects.order_by("id").values_list("detected_at", "run_km", "cost"))
        storage.remove()
        return found

    monkeypatch.setattr(storage, "WAGONS_AT_ONCE", 20)
    described = cards()
    monkeypatch.setattr(details, "describe_cards", lambda *_: None)
    assert cards() == described != []


def test_the_simulated_replacement_cost_goes_with_the_demo_and_the_offices_own_stays(db):
    storage.load(40, with_remedies=True)
    assert cost() == details.REPLACEMENT_COST
    storage.remove()
    assert cost() is None
    Component.objects.update(replacement_cost=100)
    storage.load(40, with_remedies=True)
    storage.remove()
    assert cost() == 100
