from datetime import date

import numpy as np
import pytest
from django.core.management import CommandError, call_command

from fleet import kinds, rules
from fleet.batch import Batch
from fleet.demo import storage, truth
from fleet.models import FailureCard, WagonModel
from tests.records import attempt, codes, faults, load


@pytest.mark.parametrize("zone", ["UTC", "Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_simulated_records_keep_the_rules_in_any_time_zone(settings, db, zone):
    settings.TIME_ZONE = zone
    storage.load(120, truth.DEMO_MODELS, planted=truth.PLANTED, with_remedies=True)
    for kind in (kinds.WAGONS, *kinds.WAGON_RECORDS):
        names = [field.name for field in kind.model._meta.concrete_fields]
        rows = list(kind.model.objects.values_list(*names))
        columns = {name: [row[place] for row in rows] for place, name in enumerate(names)}
        assert rules.faults_of(Batch(kind, len(rows), columns)) == []


def test_the_demo_is_refused_beside_real_records(wagon):
    with pytest.raises(CommandError, match="real records"):
        call_command("demo")
    assert not storage.is_loaded()


def test_real_records_added_later_are_kept_apart_and_outlive_the_demo(db, study, pages):
    storage.load(40, last_day=date(2025, 12, 31))
    whole_fleet = dict.fromkeys(["model", "from", "to"])
    assert "simulated" in codes(study("indicators", **whole_fleet))
    assert "simulated fleet" in pages.get("/").text
    load("number,model\nA,M", "number,detected_at\nA,2023-05-17")
    result = study("indicators", **whole_fleet)
    assert (result["wagons"], result["selection"]["from"], result["selection"]["to"]) == (1, "2023-05-01", "2023-05-17")
    assert faults(attempt("number,model\nSIM-G1-001,M")) == [(2, "model")]
    pages.post("/settings/remove-demo/")
    assert ([model.name for model in WagonModel.objects.all()], study("indicators", **whole_fleet)) == (["M"], result)


def test_the_model_with_counters_has_wheels_that_depot_repairs_renew_and_rising_prices(db, study):
    storage.load(1200, [truth.COUNTER_MODEL], last_day=date(2025, 12, 31))
    assert not any(kind.model.objects.exclude(run_km=None).exists() for kind in kinds.RUN_RECORDS)
    period = {"model": truth.COUNTER_MODEL.name, "from": "2016-01-01", "to": "2025-12-31"}
    shape = study("overhaul", **period, cycle="planned", component="wheelset", confidence=0.99)["power_law"]["b"]
    assert shape["lower"] < truth.WHEEL_B < shape["upper"] < shape["lower"] + 1
    years, costs = np.array(FailureCard.objects.values_list("detected_at__year", "cost"), float).T
    assert np.expm1(np.polyfit(years, np.log(costs), 1)[0]) == pytest.approx(truth.YEARLY_PRICE_RISE, abs=0.01)
