"""A figure that the records cannot give is not shown as a zero, or under the name "not stated"."""

from django.utils.html import strip_tags

from analysis.stats.flows.poisson import failure_flow
from analysis.studies.reliability.flow import AgeBin, _drops_at_the_end
from fleet.models import FailureCard, Office, Wagon, WagonModel
from tests.records import load

YEAR = {"model": "M", "from": "2023-01-01", "to": "2023-12-31"}


def said(page):
    return " ".join(strip_tags(page.text).split())


def test_planned_repairs_with_no_length_are_not_zero_hours(wagon, pages):
    load(f"number,kind,started_at,finished_at\n{wagon},depot,2023-03-01 12:00,2023-03-01 12:00")
    text = said(pages.get("/analysis/indicators/", YEAR))
    assert ("Planned repairs not known" in text, "technical utilisation is too high" in text) == (True, True)
    load(f"number,kind,started_at,finished_at\n{wagon},depot,2023-03-01 12:00,2023-03-03 12:00")
    assert "repairs_without_length" not in pages.get("/analysis/indicators/", YEAR).context["result"].codes


def test_overhauls_with_no_norm_are_not_counted_as_none(wagon, pages):
    WagonModel.objects.update(depot_norm_km=160_000)
    assert "Overhauls cannot be planned without their norm" in said(pages.get("/analysis/due-repairs/", YEAR))
    WagonModel.objects.update(overhaul_norm_km=5_000_000)
    assert "overhauls, 0" in said(pages.get("/analysis/due-repairs/", YEAR))


def test_spares_do_not_name_a_component_that_the_cards_lack(wagon, pages):
    rows = (f"{wagon},2023-{month:02}-01,{'brake' if month > 9 else ''}" for month in range(1, 13))
    load("number,detected_at,component\n" + "\n".join(rows))
    text = said(pages.get("/analysis/spares/", YEAR))
    assert ("is for not stated" not in text, "75 percent name no component" in text) == (True, True)


def test_only_a_clear_drop_in_the_last_age_bin_is_doubted():
    def bins(*counts):
        return [AgeBin(at, at + 1, count, 1e6, failure_flow(count, 1e6, 0.9)) for at, count in enumerate(counts)]

    assert [_drops_at_the_end(bins(*each)) for each in ((50, 60, 25), (50, 60, 50), (60,))] == [True, False, False]


def test_a_wagon_with_no_records_has_no_empty_chart(pages, db):
    load("number,model,built_on\nA,M,2020-01-01")
    assert 'class="chart"' not in pages.get(f"/wagons/{Wagon.objects.get().pk}/").text


def test_a_card_does_not_offer_a_claim_as_open_once_its_time_has_passed(wagon, pages):
    WagonModel.objects.update(maker="Zeta", warranty_months=120)
    load(f"number,detected_at,cause_group\n{wagon},2023-03-01,maker")
    Office(id=1, claim_days=30).save()
    page = pages.get(f"/records/failure-cards/{FailureCard.objects.get().pk}/")
    assert "the time to claim it ended on 31.03.2023" in said(page)
