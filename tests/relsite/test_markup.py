"""With markup in every text that users can type, every page, chart, workbook and file name shows it as text."""

import io
import json
import re
from datetime import date
from urllib.parse import unquote

import openpyxl
import pytest
from django.db import models
from django.db.models import F, Value
from django.db.models.functions import Concat, Left

from analysis.registry import STUDIES
from fleet.demo import storage, truth
from fleet.kinds import KINDS
from fleet.models import Office, WagonModel
from relsite.accounts.models import Token, User
from relsite.backups import folder
from tests.examples import store_missing_kinds
from tests.records import load
from tests.routes import ACCESS, address

# A formula, the end of an attribute, a tag that browsers and Plotly both know, and Plotly's placeholder.
MARKUP = '="><s>%{z}'
TAG, SHOWN = "<s>", "&lt;s&gt;"


@pytest.fixture
def model(db, backup_folder):
    storage.load(80, truth.MODELS[:2], last_day=date(2025, 12, 31))
    load("fault_code,description\n102,thin flange", "number,started_at,reason\nSIM-G1-001,2025-12-31,none")
    store_missing_kinds()
    for kind in KINDS:
        texts = [each for each in kind.model._meta.fields if isinstance(each, models.CharField | models.TextField)]
        marked = {
            each.name: Left(Concat(Value(MARKUP), F(each.name), output_field=models.TextField()), each.max_length or 99)
            for each in texts
            if not each.choices and each.name not in ("excluded_reason", "card_no")
        }
        if marked:
            kind.model.objects.update(**marked)
    Office.objects.create(id=1, currency=MARKUP)
    Token.issue(User.objects.create(username=MARKUP), MARKUP)
    folder.add(folder.Reason.ASKED)
    return WagonModel.objects.order_by("name").first().name


def strings(value):
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from strings(each)
    elif isinstance(value, str):
        yield value


def inspect(answer):
    """Gives what read the markup as markup, and where it was seen as text."""
    if disposition := answer.get("Content-Disposition"):
        name, content = unquote(re.search(r"filename\*?=(?:utf-8''|\")(.*?)\"?$", disposition)[1]), answer.getvalue()
        faults = [f"file name {name}"] if re.search(r'[<>"/\\]', name) else []
        if name.endswith(".csv"):
            return faults + re.findall(r'(?m)(?:^|[,;])"?=""><s>', content.decode())[:1], {"csv"}
        if not name.endswith(".xlsx"):
            return faults, set()
        cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
        faults += [f"formula {cell.value}" for cell in cells if cell.data_type == "f"][:1]
        return faults, {"workbook" for cell in cells if MARKUP in str(cell.value)}
    charts = re.findall(r'(?s)<script[^>]*type="application/json"[^>]*>(.*?)</script>', answer.text)
    labels = [text for chart in charts for text in strings(json.loads(chart))]
    faults = [f"chart {text}" for text in labels if TAG in text or "%{z}" in text][:1]
    faults += re.findall(rf'.{{0,60}}(?:{TAG}|="&gt;{SHOWN})%.{{0,20}}', answer.text)[:1]
    return faults, {"chart" for text in labels if SHOWN in text} | ({"page"} if SHOWN in answer.text else set())


@pytest.mark.slow
def test_markup_stays_text(model, pages):
    asked = [(route, {}) for route, access in ACCESS.items() if "GET" in access and not route.startswith("/api/")]
    for study in STUDIES:
        choices = [{"by": each} for each in getattr(study.inputs().fields.get("by"), "choices", ())]
        for query in [{}, *choices]:
            asked += [(f"/analysis/{study.name}/{end}", query | {"model": model}) for end in ("", "workbook/")]
    for report in ("model", "maker-cards", "misuse-cards", "cards"):
        asked += [(f"/reports/{report}/", {"model": model} | more) for more in ({}, {"workbook": 1})]
    faults, seen = {}, set()
    for route, query in asked:
        answer = pages.get(address(route), query)
        if not route.startswith("/healthz/") and answer.status_code != 302:
            assert answer.status_code == 200, (route, query)
            found, places = inspect(answer)
            faults |= {(route, str(query)): found} if found else {}
            seen |= places
            assert places or not query, (route, query)
    assert (faults, seen) == ({}, {"page", "chart", "workbook", "csv"})
