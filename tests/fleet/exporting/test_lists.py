import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from fleet import kinds
from fleet.exporting import lists
from fleet.models import Component, FailureCard, FaultCode, IdlePeriod, PlannedRepair, Reading, Wagon, WagonModel
from tests.records import attempt, everything, load

AWKWARD = [
    *("=1+1", "+380", "-5 mm", "@SUM(A1)", "'=quoted", "'tis", '="007"', "007", "1,234", "03/04/2024", "1e5", "TRUE"),
    *('a "b", c; d|e', 'say "no" ; go', "two\nlines", "<b>&amp;</b>", "_x000D_", "Ґудзик ї є 🚃", "Разом", "null"),
]
AUTUMN = [datetime(2023, 10, 29, hour, 30, tzinfo=UTC) for hour in (0, 1)]  # Kyiv's clocks show 03:30 at both
MIDNIGHT, FRACTION = datetime(2023, 1, 4, 22, tzinfo=UTC), datetime(2023, 3, 4, 5, 6, 7, 890123, tzinfo=UTC)


@pytest.fixture
def awkward(db, settings):
    settings.TIME_ZONE = "Europe/Kyiv"
    numbers = {
        "price": Decimal("1.23"),
        "depot_norm_km": 160_000,
        "required_flow_per_km": 1.25e-7,
        "required_k_g": 0.985,
    }
    for at, text in enumerate(AWKWARD):
        name = text.replace("\n", " ")
        model = WagonModel.objects.create(name=name, kind=text, maker=text, **numbers)
        component = Component.objects.create(name=name, name_uk=f"вузол {at}" * (at % 2))
        code = FaultCode.objects.create(code=f"0{at}", name=text, component=component, cause_group="maker")
        number = ["01234566", "318066500287", "=W1"][at] if at < 3 else f"W-{at}"
        wagon = Wagon.objects.create(number=number, model=model, maker=text, built_on=date(2020, 3, 4))
        moment = [*AUTUMN, MIDNIGHT, FRACTION][at % 4]
        for run in (1.234, 1000.1 + 0.2):
            Reading.objects.create(wagon=wagon, date=date(2021, 2, 1), run_km=run)
        IdlePeriod.objects.create(wagon=wagon, started_at=moment, reason=text)
        PlannedRepair.objects.create(
            wagon=wagon, kind=["maintenance", "depot", "overhaul"][at % 3], started_at=moment, finished_at=AUTUMN[1]
        )
        for _twin in range(2):
            FailureCard.objects.create(wagon=wagon, detected_at=moment, fault_code=code.code, in_repair=True)
        FailureCard.objects.create(
            **{"wagon": wagon, "detected_at": moment, "card_no": name, "component": component, "cause": text},
            **{"restoration_hours": 4 / 3, "cost": Decimal("9999999999.99"), "parts_count": 0, "run_km": 123456.789},
            **{"cause_group": "misuse", "repeat": True, "persistence": "self_clearing", "excluded_reason": text},
        )


def exported(api, kind, file_format="csv", language="en", **filters):
    query = {"file_format": file_format} | filters
    answer = api.get(f"/api/v1/{kind.route}/export/", query, headers={"Accept-Language": language})
    assert answer.status_code == 200
    return answer.getvalue()


def as_listed(api):
    lists = (api.get(f"/api/v1/{kind.route}/", {"page_size": 1000}).json()["results"] for kind in kinds.KINDS)
    return [sorted(str(record | {"id": 0, "version": 0}) for record in records) for records in lists]


@pytest.mark.parametrize("language", ["en", "uk"])
@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_every_list_imports_back_unchanged_and_into_an_empty_database(awkward, api, file_format, language):
    before, listed = everything(), as_listed(api)
    files = {kind: exported(api, kind, file_format, language) for kind in kinds.KINDS if before[kind.name]}
    for kind, file in files.items():
        report = attempt(file)
        outcome = (report.kind, report.errors, report.changes, report.created, report.unchanged)
        assert outcome == (kind, [], [], 0, len(before[kind.name]))
    assert everything() == before
    for kind in reversed(kinds.KINDS):
        kind.model.objects.all().delete()
    load(*files.values())
    assert as_listed(api) == listed


def test_a_page_exports_all_of_its_list_as_filtered_and_sorted(wagon, pages):
    load("number,model\nB,N", "number,detected_at,cost\nB,2023-05-01,1\n" + f"{wagon},2023-05-01,7\n" * 60)
    load(f"number,detected_at,cost\n{wagon},2023-06-01,3\n{wagon},2022-06-01,2")
    query = "?model=M&amp;from=01.01.2023&amp;sort=cost"
    address = f"/records/failure-cards/export.csv{query}"
    assert address in pages.get(f"/records/failure-cards/{query.replace('amp;', '')}&page=2").text
    rows = csv.DictReader(io.StringIO(pages.get(address.replace("amp;", "")).getvalue().decode("utf-8-sig")))
    assert [row["Cost"] for row in rows] == ["3"] + ["7"] * 60


def test_a_list_too_long_for_a_workbook_is_refused_and_still_comes_as_csv(wagon, api, pages, monkeypatch):
    monkeypatch.setattr(lists, "MOST_WORKBOOK_ROWS", 1)
    assert "take it as CSV" in pages.get("/records/readings/export.xlsx", follow=True).text
    assert api.get("/api/v1/readings/export/", {"file_format": "xlsx"}).status_code == 400
    assert exported(api, kinds.READINGS, "xlsx", to="2023-01-01").startswith(b"PK")
    assert len(exported(api, kinds.READINGS).splitlines()) == 3


def test_the_api_names_a_bad_parameter_whatever_the_client_accepts(db, api):
    for name in ("file_format", "from", "page"):
        assert name in api.get("/api/v1/wagons/export/", {name: "pdf"}, headers={"Accept": "text/csv"}).json()
