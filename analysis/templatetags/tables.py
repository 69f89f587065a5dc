"""Tables drawn from a result's fields, which give the headings, the units and the digits.

    <table>{% rows result.components as each %}
      {% cell "name" %}<a href="…">{{ each.label }}</a>{% endcell %}
      {% column "failures" "flow" %}
    {% endrows %}</table>

    <table>{% include "parts/figures_head.html" %}
      <tbody>{% figure_rows result "mtbf_km" "downtime.k_g" %}</tbody>
    </table>

The context must hold `result` and `units`.
"""

from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import Any, Literal, get_origin

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from analysis.stats.estimate import Estimate
from analysis.studies.labels import Field, Label, Unit, field_at, value_at
from analysis.templatetags import figures
from analysis.units import Units
from fleet.templatetags.notation import MISSING, day, number, symbols

register = template.Library()
NUMERIC = (int, float, Estimate)
ROW = "table_row"  # the context's name for the row that is being drawn


@dataclass(frozen=True)
class Cell:
    heading: Any
    content: Any
    classes: str = ""
    group: str = ""  # the heading that it shares with its neighbours
    names_row: bool = False
    total: Any = ""  # what stands under its column in the row of totals


@dataclass(frozen=True)
class Row:
    record: Any
    cells: list[Cell]
    is_first: bool  # the first row gives the headings, the totals and the look of every column


def page_value(found: Field, value: Any, units: Units) -> Any:
    """Return the value on the scale at which pages show its unit."""
    if not isinstance(value, NUMERIC) or found.label.unit is Unit.NONE:
        return value
    factor = units.measure(found.label.unit, on_page=True).factor
    return value if factor == 1 else figures.times(value, factor)


def value_text(found: Field, value: Any, units: Units) -> str:
    """Return a field's value for reading, without its interval and its unit."""
    label, value = found.label, page_value(found, value, units)
    if value is None:
        return MISSING
    if isinstance(value, list):
        return ", ".join(value_text(found.item, each, units) for each in value)
    if get_origin(found.hint) is Literal:
        return str(label.words.get(value, value))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, date):
        return day(value)
    return _number_text(label, value) if isinstance(value, NUMERIC) else str(value)


def _number_text(label: Label, value: float | Estimate) -> str:
    plain = value.value if isinstance(value, Estimate) else value
    if plain is None:
        return MISSING
    if label.unit is Unit.SHARE:
        return figures.share_of(plain, 1)
    if label.unit is Unit.CHANCE:
        return figures.chance(plain)
    if label.unit is Unit.P_VALUE:
        return figures.p_value(plain)
    if label.decimals is not None or isinstance(value, int):
        return number(plain, label.decimals)
    return figures.figure(value, label.digits)


def interval_text(found: Field, value: Any, units: Units) -> str:
    value = page_value(found, value, units)
    if found.label.unit in (Unit.SHARE, Unit.CHANCE):
        bounds = figures.interval(figures.times(value, 100))
        return bounds and f"{bounds}\u00a0%"
    if found.label.decimals is not None and value and value.lower is not None and value.upper is not None:
        return f"{number(value.lower, found.label.decimals)} – {number(value.upper, found.label.decimals)}"
    return figures.interval(value)


def name_of(label: Label) -> str:
    return f"{label.text} {label.symbol}".strip()


def with_unit_name(name: Any, label: Label, units: Units) -> str:
    return ", ".join(filter(None, [str(name), units.measure(label.unit, on_page=True).name]))


@register.simple_tag(takes_context=True)
def label(context: template.Context, record: Any, path: str, unit: bool = True) -> SafeString:
    """A field's label and unit, for a table that is laid out by hand."""
    found = field_at(record, path).label
    return symbols(with_unit_name(name_of(found), found, context["units"]) if unit else name_of(found))


@register.simple_tag(takes_context=True)
def value(context: template.Context, record: Any, path: str) -> str:
    """A field's value, with the digits or the words that its label gives."""
    return value_text(field_at(record, path), value_at(record, path), context["units"])


register.filter("at", value_at)


@register.filter
def paths_in(record: Any, path: str) -> list[str]:
    """The paths of the fields inside one of a record's fields."""
    return [f"{path}.{name}" for name in field_at(record, path).names]


@register.simple_tag(takes_context=True)
def figure_rows(
    context: template.Context, record: Any, *paths: str, name: str = "", meaning: str = "", intervals: bool = True
) -> SafeString:
    """A row for each field: its label, value, interval and unit. `name` and `meaning` stand in for the label's."""
    units, rows = context["units"], []
    for path in paths:
        found, figure = field_at(record, path), value_at(record, path)
        note = meaning or found.label.meaning
        bounds = interval_text(found, figure, units) if isinstance(figure, Estimate) else ""
        rows.append(
            (
                symbols(name or name_of(found.label)),
                format_html("<small>{}</small>", symbols(note)) if note else "",
                value_text(found, figure, units),
                format_html('<td class="number quiet">{}</td>', bounds) if intervals else "",
                units.measure(found.label.unit, on_page=True).name,
            )
        )
    row = '<tr><th scope="row">{}{}</th><td class="number"><b>{}</b></td>{}<td class="quiet unit">{}</td></tr>'
    return format_html_join("\n", row, rows)


@register.simple_tag(takes_context=True)
def column(
    context: template.Context,
    *paths: str,
    interval: Literal["beside", "below", "none"] = "beside",
    bold: bool = False,
    **options: Any,
) -> str:
    """Add a column for each field of the row. The options are those of `cell`.

    An estimate's interval stands in a column beside it, below it, or nowhere.
    """
    row, units = context[ROW], context["units"]
    for path in paths:
        found, figure = field_at(row.record, path), value_at(row.record, path)
        text = value_text(found, figure, units)
        shown_interval = interval if found.hint is Estimate else "none"
        content = format_html("<b>{}</b>", text) if bold or shown_interval == "beside" else symbols_in(found, text)
        if shown_interval == "below":
            content = format_html("{}<small>{}</small>", content, interval_text(found, figure, units))
        cell(context, content, path, **options)
        if shown_interval == "beside":
            heading = figures.interval_heading(context["result"]) if row.is_first else ""
            row.cells.append(Cell(heading, interval_text(found, figure, units), "number quiet", row.cells[-1].group))
    return ""


def symbols_in(found: Field, text: str) -> str:
    """Our own words may hold symbols such as K_G. A user's text is left as it is."""
    return symbols(text) if found.label.words else text


@register.simple_block_tag(takes_context=True)
def cell(
    context: template.Context,
    content: str,
    path: str = "",
    heading: Any = "",
    css: str = "",
    names_row: bool = False,
    total: Any = "",
) -> str:
    """Add a column whose content the template writes. The field at `path`, if any, gives its heading.

    `heading` stands in for the field's label. `names_row` makes the cell its row's heading, which the first is
    otherwise. `total` is the field's value for the row of totals.
    """
    row, units, group = context[ROW], context["units"], ""
    if path and row.is_first:
        found, outer = field_at(row.record, path), field_at(row.record, path.rpartition(".")[0]).label
        heading, group = heading or name_of(found.label), with_unit_name(name_of(outer), outer, units)
        if not group or found.label.unit != outer.unit:
            heading = with_unit_name(heading, found.label, units)
        css = f"number {css}".strip() if found.hint in NUMERIC else css
        total = total if total == "" else value_text(found, total, units)
    row.cells.append(Cell(heading, SafeString(conditional_escape(content).strip()), css, group, names_row, total))
    return ""


@register.tag
def rows(parser: Parser, token: Token) -> "RowsNode":
    """`{% rows LIST as NAME [totals=CONDITION] %}` draws a table's head and body from the columns inside it.

    Every row must have the same columns, or none, which leaves it out. Neighbours that lie in one field, as
    "cost.ahead" and "cost.per_wagon_year" do, stand under its label.
    """
    match token.split_contents()[1:]:
        case [records, "as", name]:
            totals = "False"
        case [records, "as", name, option] if option.startswith("totals="):
            totals = option.removeprefix("totals=")
        case _:
            raise template.TemplateSyntaxError("Write {% rows LIST as NAME [totals=CONDITION] %}.")
    columns = parser.parse(("endrows",))
    parser.delete_first_token()
    return RowsNode(parser.compile_filter(records), name, parser.compile_filter(totals), columns)


class RowsNode(template.Node):
    def __init__(self, records: FilterExpression, name: str, totals: FilterExpression, nodelist: NodeList) -> None:
        self.records, self.name, self.totals, self.nodelist = records, name, totals, nodelist

    def render(self, context: template.Context) -> SafeString:
        drawn: list[list[Cell]] = []
        for record in self.records.resolve(context) or ():
            row = Row(record, [], is_first=not drawn)
            with context.push({self.name: record, ROW: row}):
                self.nodelist.render(context)
            if row.cells:
                drawn.append(row.cells)
        if not drawn:
            return SafeString()
        columns = _columns(drawn[0])
        markup = "".join(map(_cell_markup, columns))
        body = format_html_join("\n", f"<tr>{markup}</tr>", ([each.content for each in cells] for cells in drawn))
        if self.totals.resolve(context):
            body += format_html(f'<tr class="total">{markup}</tr>', _("Total"), *(each.total for each in columns[1:]))
        return format_html("<thead>{}</thead>\n<tbody>{}</tbody>", _head(columns), body)


def _columns(cells: list[Cell]) -> list[Cell]:
    """Return the first row's cells, with one that names the row and a line before each group."""
    columns = list(cells)
    if not any(each.names_row for each in cells):
        columns[0] = replace(cells[0], names_row=True)
    for place, each in enumerate(columns):
        if each.group and (not place or each.group != cells[place - 1].group):
            columns[place] = replace(each, classes=f"{each.classes} edge".strip())
    return columns


def _head(cells: list[Cell]) -> SafeString:
    def heading(each: Cell, rowspan: str = "") -> SafeString:
        aligned = " ".join(name for name in each.classes.split() if name in ("number", "edge"))
        return format_html("<th{}{}>{}</th>", rowspan, _class(aligned), symbols(each.heading))

    if not any(each.group for each in cells):
        return format_html("<tr>{}</tr>", _joined([heading(each) for each in cells]))
    upper = []
    for group, members in groupby(cells, lambda each: each.group):
        if group:
            upper.append(format_html('<th colspan="{}" class="group">{}</th>', len(list(members)), group))
        else:
            upper += [heading(each, SafeString(' rowspan="2"')) for each in members]
    lower = [heading(each) for each in cells if each.group]
    return format_html("<tr>{}</tr><tr>{}</tr>", _joined(upper), _joined(lower))


def _cell_markup(column: Cell) -> str:
    classes = _class(column.classes)
    return f'<th scope="row"{classes}>{{}}</th>' if column.names_row else f"<td{classes}>{{}}</td>"


def _class(names: str) -> str:
    return format_html(' class="{}"', names) if names else ""


def _joined(markup: list[SafeString]) -> SafeString:
    return SafeString("".join(markup))
