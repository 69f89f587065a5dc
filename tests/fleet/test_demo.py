from datetime import date

import pytest
from django.core.management import CommandError, call_command

from fleet import kinds, rules
from fleet.batch import Batch
from fleet.demo import storage, truth
from fleet.models import WagonModel
from tests.records import attempt, codes, faults, load


@pytest.mark.parametrize("zone", ["UTC", "Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_simulated_records_keep_the_rules_in_any_time_zone(settings, db, zone):
    settings.TIME_ZONE = zone
    storage.load(120, planted=truth.PLANTED)
    for kind in (kinds.WAGONS, *kinds.WAGON_RECORDS):
        names = [field.name for field in kind.model._meta.concrete_fields]
        rows = list(kind.model.objects.values_list(*names))
        assert (
            rules.faults_of(Batch(kind, len(rows), dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))))
            == []
        )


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
