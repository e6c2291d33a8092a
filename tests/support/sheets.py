"""One table, saved in the ways that people save it."""

import csv
import io

import openpyxl
import xlwt
from odf import opendocument, table, teletype, text

from rules.files.fleet import flattened


def table_of(*boats):
    flat = [flattened(boat) for boat in boats]
    header = list(dict.fromkeys(key for boat in flat for key in boat))
    return [header, *([boat.get(key, "") for key in header] for boat in flat)]


def as_csv(rows, encoding="utf-8", separator=",", decimal="."):
    out = io.StringIO()
    spelt = ([str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row] for row in rows)
    csv.writer(out, delimiter=separator).writerows(spelt)
    return out.getvalue().encode(encoding)


def _saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def as_xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return _saved(book)


def as_xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Fleet")
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            sheet.write(y, x, cell)
    return _saved(book)


def as_ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Fleet")
    for row in rows:
        line = table.TableRow(parent=sheet)
        for cell in row:
            is_number = type(cell) in (int, float)
            typed = {"valuetype": "float", "value": cell} if is_number else {"valuetype": "string"}
            teletype.addTextToElement(text.P(parent=table.TableCell(parent=line, **typed)), str(cell))
    book.spreadsheet.addElement(sheet)
    return _saved(book)
