"""Tables on pages take their headings, units and digits from a result's fields."""

import re
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Annotated, Literal

from django.template import Context, Template

from analysis.stats.estimate import Estimate
from analysis.studies.labels import Label, Unit
from analysis.units import pasted_units


@dataclass
class Outlay:
    yearly: Annotated[float, Label("A year", Unit.OUTER, decimals=0)]
    share: Annotated[float, Label("Share", Unit.SHARE)]


@dataclass
class Part:
    name: Annotated[str, Label("Name")]
    flow: Annotated[Estimate | None, Label("Flow", Unit.RUN_FLOW, symbol="ω")]
    state: Annotated[Literal["worn"], Label("State", words={"worn": "worn out"})]
    cost: Annotated[Outlay | None, Label("Cost", Unit.MONEY)]


PARTS = [Part("<i>a_b", Estimate(2e-5, 1e-5, 4e-5), "worn", Outlay(1234.4, 0.25)), Part("b", None, "worn", None)]


def drawn(markup):
    context = {"parts": PARTS, "units": pasted_units("km", "UAH"), "result": SimpleNamespace(confidence=0.9)}
    html = Template("{% load tables %}" + markup).render(Context(context)).replace("\xa0", " ")
    return [re.findall(r"<t[dh]\b[^>]*>(.*?)</t[dh]>", re.sub("</?b>", "", row)) for row in html.split("<tr")[1:]]


def test_columns_have_their_labels_units_and_intervals_and_names_stay_text():
    assert drawn('{% rows parts as each %}{% column "name" "flow" "state" %}{% endrows %}') == [
        ["Name", "Flow ω, per 100,000 km", "90 % interval", "State"],
        ["&lt;i&gt;a_b", "2.0", "1.0 – 4.0", "worn out"],
        ["b", "—", "", "worn out"],
    ]


def test_the_parts_of_a_field_stand_under_its_label_and_over_their_totals():
    columns = '{% column "name" %}{% column "cost.yearly" total=2000.2 %}{% column "cost.share" %}'
    assert drawn("{% rows parts as each totals=True %}" + columns + "{% endrows %}") == [
        ["Name", "Cost, UAH"],
        ["A year", "Share"],
        ["&lt;i&gt;a_b", "1,234", "25.0 %"],
        ["b", "—", "—"],
        ["Total", "2,000", ""],
    ]


def test_a_figure_has_a_row_with_its_unit():
    assert drawn('{% figure_rows parts.0 "flow" "cost.yearly" %}') == [
        ["Flow ω", "2.0", "1.0 – 4.0", "per 100,000 km"],
        ["A year", "1,234", "", "UAH"],
    ]
