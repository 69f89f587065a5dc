import csv
import io

from fleet import kinds
from fleet.exporting import lists
from tests.records import load


def exported(api, kind, file_format="csv", language="en", **filters):
    query = {"file_format": file_format} | filters
    answer = api.get(f"/api/v1/{kind.route}/export/", query, headers={"Accept-Language": language})
    assert answer.status_code == 200
    return answer.getvalue()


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
