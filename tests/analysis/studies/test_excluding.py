"""An excluded card gives nothing to any figure, and screening's preview is what excluding then gives."""

import numpy as np
import pytest

from fleet.models import FailureCard
from tests.records import load


def test_its_run_hours_and_date_leave_with_it(wagon, study):
    load(f"number,detected_at,run_km,restoration_hours\n{wagon},2023-06-01,115150,10")
    before = study("indicators", **{"from": None, "to": None})
    load(f"number,detected_at,run_km,restoration_hours\n{wagon},2024-03-01,3690000,80\n{wagon},2022-01-01,70000,80")
    FailureCard.objects.filter(restoration_hours=80).update(excluded_reason="mistyped")
    assert study("indicators", **{"from": None, "to": None}) == before
    assert study("indicators", **{"from": "2022-01-01"})["hours"]["idle"] == 0


@pytest.mark.parametrize("life", ["first", "between"])
def test_the_fit_after_excluding_an_outlier_is_the_previewed_one(db, study, life):
    runs = (200_000 * np.random.default_rng(1).weibull(3, 30)).round()
    runs[0] = 3_000_000
    load(
        "number,model,built_on\n" + "\n".join(f"W{n},M,2023-01-01" for n in range(30)),
        "number,detected_at,run_km\n" + "\n".join(f"W{n},2023-09-01,{run:.0f}" for n, run in enumerate(runs)),
        "number,date,run_km\nW0,2023-08-01,150000\n" + "\n".join(f"W{n},2023-12-31,450000" for n in range(1, 30)),
    )
    screening = study("screening", life=life)
    [outlier] = screening["outliers"]
    FailureCard.objects.filter(id=outlier["card"]).update(excluded_reason="mistyped")
    assert study("life", life=life)["laws"]["weibull"] == screening["fits"]["screened"]
    assert (
        screening["fits"]["screened"]["parameters"]["shape"]["value"]
        > 1.3 * screening["fits"]["whole"]["parameters"]["shape"]["value"]
    )
