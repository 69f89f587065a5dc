import io
import re
from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated, Literal, get_args, get_origin, get_type_hints

import openpyxl
import pytest

from analysis.registry import STUDIES
from analysis.studies.labels import Field, Label
from fleet.demo import storage, truth
from tests.records import load


def opened(answer):
    assert answer.status_code == 200
    return openpyxl.load_workbook(io.BytesIO(answer.getvalue()))


def unlabelled(field, path="result", in_table=False):
    origin, arguments = get_origin(field.hint), get_args(field.hint)
    if origin is Literal:
        yield from (f"{path}: words for {value}" for value in arguments if value not in field.label.words)
    elif origin is list:
        assert not (in_table and field.item.names), f"{path}: a sheet cannot hold a table in a row"
        yield from unlabelled(field.item, path, in_table=True)
    else:
        for name in {*field.names, *(get_args(arguments[0]) if origin is dict else ())}:
            if not field.declared_label(name):
                yield f"{path}.{name}: a Label"
            yield from unlabelled(field.part(name), f"{path}.{name}", in_table)


def numbers_in(answer):
    if isinstance(answer, dict | list):
        for each in answer.values() if isinstance(answer, dict) else answer:
            yield from numbers_in(each)
    elif isinstance(answer, int | float) and not isinstance(answer, bool):
        yield answer


@pytest.mark.parametrize("study", STUDIES, ids=lambda study: study.name)
def test_every_field_and_choice_has_its_words(study):
    assert sorted(unlabelled(Field(get_type_hints(study.compute)["return"]))) == []


def test_a_field_takes_no_label_from_another_of_its_name():
    @dataclass
    class Trial:
        start: float
        limit: Annotated[float | None, Label("Wear limit", "mm")]

    assert list(unlabelled(Field(Trial))) == ["result.start: a Label"]
    assert Field(Trial).part("limit").label.unit == "mm"


def test_every_study_gives_each_number_of_its_json_under_ukrainian_headings(api):
    storage.load(60, truth.MODELS[:1], last_day=date(2025, 12, 31))
    for study in STUDIES:
        route = f"/api/v1/analysis/{study.name}/"
        book = opened(api.get(f"{route}workbook/", headers={"Accept-Language": "uk"}))
        cells = {cell for page in book for row in page.values for cell in row}
        answer = api.get(route).json()
        del answer["selection"]
        assert [each for each in numbers_in(answer) if not {each, each * 100_000} & cells] == [], study.name
        headings = [cell.value for page in book for cell in page[1]] + [cell.value for cell in book.active["A"]]
        assert [each for each in headings if each and not re.search("[а-яі]", each)] == [], study.name


def test_every_study_gives_a_workbook_with_no_records(pages):
    for study in STUDIES:
        first = opened(pages.get(f"/analysis/{study.name}/workbook/")).active
        assert any("No wagon" in (cell.value or "") for cell in first["A"])


def test_figures_stand_beside_their_units_and_names_stay_text(wagon, pages):
    load(f"number,detected_at,restoration_hours,component\n{wagon},2023-05-01,5,=1+1")
    query = {"model": "M", "from": "2023-01-01", "to": "2023-12-31"}
    address = re.search(r'href="([^"]*workbook[^"]*)"', pages.get("/analysis/indicators/", query).text)[1]
    rows = [row[:3] for row in opened(pages.get(address.replace("&amp;", "&"))).active.values]
    assert ("From", None, datetime(2023, 1, 1)) in rows
    assert ("Failure flow", "per 100,000 km", pytest.approx(100_000 / 36_500)) in rows
    assert ("Time · Repair after failures", "h", 5) in rows
    page = opened(pages.get("/analysis/flow/workbook/", query | {"scale": "days"}))["Components"]
    assert [cell.value for cell in page[1]][:3] == ["Name", "Failures", "Failure flow, per 1,000 days"]
    assert (page["A2"].value, page["A2"].data_type, page["C2"].value) == ("=1+1", "s", pytest.approx(1000 / 365))


def test_bad_input_gets_its_cause(api, pages):
    assert "confidence" in api.get("/api/v1/analysis/life/workbook/", {"confidence": 2}).json()
    assert pages.get("/analysis/life/workbook/", {"confidence": 2}).url == "/analysis/life/?confidence=2"
