"""After the background work, the dashboard and the main studies compute nothing."""

import threading
from datetime import date

import pytest
from django.urls import reverse

from analysis.observation.observed import Observation
from analysis.registry import reliability
from analysis.views import warming
from fleet.demo import storage, truth
from relsite import warming as server_side
from tests.records import load

MODELS = truth.MODELS[:2]


@pytest.fixture
def warmer(db, monkeypatch):
    monkeypatch.setattr(server_side, "LONGEST_REST_SECONDS", 0)
    idle = threading.Event()
    idle.set()
    return server_side.Warmer(idle, threading.Event())


@pytest.fixture
def computed(monkeypatch):
    """The model of each study that is computed."""
    models, usual = [], Observation.load

    def spy(selection, *rest, **options):
        models.append(selection.model)
        return usual(selection, *rest, **options)

    monkeypatch.setattr(Observation, "load", spy)
    return models


def test_nobody_meets_a_cold_page_after_a_start_or_the_first_record_of_a_day(pages, warmer, computed):
    storage.load(20, MODELS, last_day=date(2024, 12, 31))
    paths = [reverse(study.name, query={"model": model.name}) for model in MODELS for study in reliability.STUDIES]
    for change in ([], ["number,detected_at\nSIM-G1-001,2025-01-05"]):
        load(*change)
        warmer.warm_if_changed()
        assert {model.name for model in MODELS} <= set(computed)
        computed.clear()
        assert {pages.get(path).status_code for path in ("/", *paths)} == {200}
        assert computed == []


def test_a_step_that_fails_stops_no_other_and_is_not_repeated(warmer, monkeypatch, caplog):
    done = []
    monkeypatch.setattr(warming, "_registered", [lambda: iter([lambda: 1 / 0, lambda: done.append("next")])])
    for _time in range(2):
        warmer.warm_if_changed()
    assert (done, len(caplog.records)) == (["next"], 1)


def test_it_gives_way_while_requests_are_being_served(warmer, monkeypatch):
    was_idle = []
    monkeypatch.setattr(server_side, "GIVE_WAY_SECONDS", 60)

    def work():
        warmer.idle.clear()
        threading.Timer(0.1, warmer.idle.set).start()
        yield lambda: was_idle.append(warmer.idle.is_set())

    monkeypatch.setattr(warming, "_registered", [work])
    warmer.warm_if_changed()
    assert was_idle == [True]
