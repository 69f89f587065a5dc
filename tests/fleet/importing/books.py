"""Workbooks for tests. A sheet is a list of rows, whose cells may be text, numbers, dates, times and durations."""

import io
from datetime import date, datetime, time, timedelta

import xlsxwriter
import xlwt
from odf import opendocument, table, text

FORMATS = {datetime: "dd.mm.yyyy hh:mm", date: "dd.mm.yyyy", time: "hh:mm", timedelta: "[h]:mm"}


def cells_of(rows):
    return (
        (at, place, cell) for at, row in enumerate(rows) for place, cell in enumerate(row) if cell not in ("", None)
    )


def xlsx(sheets, from_1904=False, merged=(), hidden=()):
    """`merged` are (top, left, bottom, right) on the last sheet."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"date_1904": from_1904, "in_memory": True}) as book:
        styles = {kind: book.add_format({"num_format": shown}) for kind, shown in FORMATS.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for area in merged if name == list(sheets)[-1] else ():
                sheet.merge_range(*area, "")
            for at, place, cell in cells_of(rows):
                if isinstance(cell, timedelta):
                    sheet.write_number(at, place, cell / timedelta(days=1), styles[timedelta])
                elif isinstance(cell, tuple):  # a number and its format, or a formula and its result
                    if isinstance(cell[0], str):
                        sheet.write_formula(at, place, cell[0], None, cell[1])
                    else:
                        sheet.write_number(at, place, cell[0], book.add_format({"num_format": cell[1]}))
                else:
                    sheet.write(at, place, cell, styles.get(type(cell)))
            if name in hidden:
                sheet.hide()
    return file.getvalue()


def xls(sheets, from_1904=False, merged=()):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    styles = {kind: xlwt.easyxf(num_format_str=shown) for kind, shown in FORMATS.items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in merged if name == list(sheets)[-1] else ():
            sheet.merge(top, bottom, left, right)
        for at, place, cell in cells_of(rows):
            value = cell / timedelta(days=1) if isinstance(cell, timedelta) else cell
            if isinstance(cell, tuple):  # a formula and its error
                sheet.row(at).set_cell_error(place, cell[1])
            else:
                sheet.write(at, place, value, styles.get(type(cell), xlwt.Style.default_style))
    book.save(file)
    return file.getvalue()


def ods(sheets, from_1904=False, merged=()):
    book, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    if from_1904:
        settings = table.CalculationSettings()
        settings.addElement(table.NullDate(datevalue="1904-01-01"))
        book.spreadsheet.addElement(settings)
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        areas = {(top, left): ends for top, left, *ends in merged if name == list(sheets)[-1]}
        for at, row in enumerate(rows):
            line = table.TableRow()
            for place, value in enumerate(row or [""]):
                line.addElement(cell := _ods_cell(value))
                if ends := areas.get((at, place)):
                    cell.setAttribute("numberrowsspanned", ends[0] - at + 1)
                    cell.setAttribute("numbercolumnsspanned", ends[1] - place + 1)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


def _ods_cell(value):
    if value in ("", None):
        return table.TableCell()
    if isinstance(value, str):
        cell = table.TableCell(valuetype="string")
        cell.addElement(text.P(text=value))
        return cell
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, time | timedelta):
        minutes = value.hour * 60 + value.minute if isinstance(value, time) else round(value.total_seconds() / 60)
        return table.TableCell(valuetype="time", timevalue=f"PT{minutes // 60:02}H{minutes % 60:02}M00S")
    return table.TableCell(valuetype="float", value=value)
