"""Whatever the records lack, every page and route answers, in the schema's shape, with no NaN."""

import json
import re
from datetime import date

import jsonschema
import plotly.graph_objects
import pytest
from django.utils.html import strip_tags
from drf_spectacular.generators import SchemaGenerator

from analysis.registry import STUDIES
from fleet.demo import storage, truth
from tests.records import load

BUILT = "number,model,built_on\nA,M,2023-01-01\nB,M,2023-01-01"
READ = "number,date,run_km\nA,2023-12-31,1000\nB,2023-12-31,900"
CARDS = "number,detected_at,run_km,restoration_hours,cost\n"
FLEETS = {
    "nothing": [],
    "a model": ["model\nM"],
    "a wagon with no dates": ["number,model\nA,M"],
    "no readings": [BUILT],
    "no failures": [BUILT, READ],
    "cards alone": ["number,model\nA,M", "number,detected_at\nA,2023-05-01\nA,2023-06-01"],
    "one failure at the last age": [BUILT, READ, f"{CARDS}A,2023-12-31,1000,5,10"],
    "one failure": [BUILT, READ, f"{CARDS}A,2023-05-01,400,5,10"],
    "zeros": [BUILT, READ, f"{CARDS}A,2023-01-01 00:00,0,0,0\nB,2023-01-01 00:00,0,0,0"],
    "equal failures": [BUILT, READ, CARDS + "A,2023-05-01,400,5,10\n" * 12],
    "failures a metre apart": [BUILT, READ, f"{CARDS}A,2023-12-31,1000,5,10\nA,2023-12-31,999.999,5.001,10"],
    "always in repair": [BUILT, "number,kind,started_at\nA,overhaul,2023-01-01 00:00\nB,overhaul,2023-01-01 00:00"],
}
IN_EVERY_RUN = ("nothing", "one failure")
QUERIES = [
    {},
    {"from": "2023-01-01", "scale": "days", "cycle": "planned", "life": "between", "at": "0,1e15", "bounds": "fisher"},
    {"from": "2023-01-01", "values": "restoration", "screen": "chebyshev", "overhaul_cost": 9, "failure_cost": 1},
    {"from": "1990-01-01", "to": "1990-01-01"},
]


def as_json_schema(schema):
    """OpenAPI 3.0 says `nullable` where JSON Schema lists the type null."""
    if isinstance(schema, dict):
        schema = {key: as_json_schema(value) for key, value in schema.items()}
        return schema | {"type": [schema["type"], "null"]} if schema.get("nullable") else schema
    return schema


@pytest.fixture(scope="module")
def routes(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        return SchemaGenerator().get_schema(public=True)["paths"]


def _takes(study, name, value):
    field = study.inputs().fields.get(name)
    return field is not None and value in getattr(field, "choices", [value])


def check(study, api, pages, routes):
    route = f"/api/v1/analysis/{study.name}/"
    schema = as_json_schema(routes[route]["get"]["responses"]["200"]["content"]["application/json"]["schema"])
    queries = [{name: value for name, value in query.items() if _takes(study, name, value)} for query in QUERIES]
    for query in (each for index, each in enumerate(queries) if each not in queries[:index]):
        answer, page = api.get(route, query), pages.get(f"/analysis/{study.name}/", query)
        assert (answer.status_code, page.status_code) == (200, 200), query
        jsonschema.Draft4Validator(schema).validate(answer.json())
        text = re.sub(r"(?s)<script.*?</script>", "", page.text)
        assert not re.search(r"\b(None|nan|inf)\b", strip_tags(text)), query
        for figure in page.context["charts"].values():
            plotly.graph_objects.Figure(json.loads(json.dumps(figure, allow_nan=False)), layout_template=None)


@pytest.fixture(params=[pytest.param(name, marks=[] if name in IN_EVERY_RUN else pytest.mark.slow) for name in FLEETS])
def thin_records(db, request):
    for content in FLEETS[request.param]:
        load(content)


each_study = pytest.mark.parametrize("asked", STUDIES, ids=lambda study: study.name)


@each_study
def test_a_study_of_thin_records(api, pages, routes, thin_records, asked):
    check(asked, api, pages, routes)


def test_the_other_pages_of_thin_records(api, pages, thin_records):
    assert {pages.get(path).status_code for path in ("/", "/analysis/cards/")} == {200}
    assert api.get("/api/v1/analysis/life/").json()["notes"]


@each_study
def test_a_study_of_full_records(api, pages, routes, asked):
    storage.load(60, truth.MODELS[:2], last_day=date(2025, 12, 31))
    check(asked, api, pages, routes)
