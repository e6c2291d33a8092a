"""Every file that the office gives out takes any text. They are found from the table of URLs."""

import csv
import io
import json
import zipfile

import openpyxl
import pytest
from django.apps import apps
from django.db import models
from django.test import Client
from django.urls import resolve, reverse
from pyhanko.pdf_utils.reader import PdfFileReader

from accounts.models import User
from accounts.write_once import WriteOnce
from boats.models import Ownership
from certificates.fleet.exporting import CONTENT_TYPES
from certificates.fleet.importing import fleet_file_advance, fleet_file_receive
from regattas.models import Entrant
from regattas.results import EXPORTS
from rules.files.writing import xlsx_bytes
from tests.support.cases import sloop
from tests.support.office import certify, inspect
from tests.support.sheets import as_csv
from tests.support.world import build_world, pages

MARK = "Odd"
# NUL is missing because neither a form nor a file lets it in, and PostgreSQL could not store it.
ODD = MARK + "".join(map(chr, [*range(1, 0x20), *range(0x7F, 0xA0), 0x2028, 0x2029, 0xFFFE, 0xFFFF, 0x1F6A4])) + "."
# A declaration refuses the rest.
ODD_IN_A_DECLARATION = MARK + "\x0b\x0c\x1c\x85\u2028\U0001f6a4."
EXCELS_LONGEST_CELL = 32_767
KINDS = {"kind": CONTENT_TYPES, "program": EXPORTS}
NOT_EXPORTS = ("text/html", "text/javascript", "text/plain", "image/", "application/x-pem-file")


def cells_of(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [cell for sheet in book for row in sheet.values for cell in row if isinstance(cell, str)]


def utf16_length(text):
    return len(text.encode("utf-16-le")) // 2


def read_xlsx(response):
    cells = cells_of(response.getvalue())
    assert max(map(utf16_length, cells)) <= EXCELS_LONGEST_CELL
    return cells


def read_csv(response):
    rows = list(csv.reader(io.StringIO(response.getvalue().decode(response.charset), newline="")))
    assert len({len(row) for row in rows}) == 1
    return rows


def read_zip(response):
    with zipfile.ZipFile(io.BytesIO(response.getvalue())) as archive:
        return json.loads(archive.read("data.json"))


READERS = {
    CONTENT_TYPES["xlsx"]: read_xlsx,
    "text/csv": read_csv,
    "application/json": lambda response: json.loads(response.getvalue()),
    "application/zip": read_zip,
    "application/pdf": lambda response: PdfFileReader(io.BytesIO(response.getvalue())).root["/Pages"],
}


def in_every_kind(url):
    path, _mark, query = url.partition("?")
    match = resolve(path)
    others = [
        f"{reverse(match.view_name, kwargs={**match.kwargs, name: kind})}?{query}"
        for name in KINDS.keys() & match.kwargs.keys()
        for kind in KINDS[name]
    ]
    return [url, *others]


def put_back_what_services_tidied():
    """So that no export counts on a service having cleaned or shortened a text."""
    for model in apps.get_models():
        for field in model._meta.concrete_fields:
            is_text = isinstance(field, models.CharField | models.TextField)
            if is_text and not field.unique and not issubclass(model, WriteOnce):
                text = (ODD * 600)[: field.max_length]
                model._base_manager.filter(**{f"{field.name}__contains": MARK}).update(**{field.name: text})
    Ownership.objects.update(contact_name=ODD, contact_telephone=ODD[:40], contact_address=ODD)
    Entrant.objects.update(club=ODD, fleet=ODD, boat_class=ODD)


def test_every_export_takes_any_text(clock, signing_key, settings):
    settings.JAUGE_RATE_LIMITS = {**settings.JAUGE_RATE_LIMITS, "export": (1000, 600)}
    world = build_world(ODD_IN_A_DECLARATION)
    rejected = as_csv([["name", "lh", ODD], [ODD, ODD, ODD * 600]])
    world.unmapped = fleet_file_advance(fleet_file_receive(actor=world.council, name=ODD, content=rejected))
    world.council.name = world.measurer.name = ODD
    User.objects.bulk_update([world.council, world.measurer], ["name"])
    world.report = inspect(world.measurer, world.certificate, {"lwl": "9.4", "notes": ODD}).inspection
    world.certificate = certify(world.owner, world.council, sloop(name="Validated by an odd name"))
    put_back_what_services_tidied()
    broken, marked = {}, set()
    for name, role, listed in pages(world):
        client = Client()
        if role != "visitor":
            client.force_login(getattr(world, role))
        for url in in_every_kind(listed):
            try:
                response = client.get(url)
                kind = response["Content-Type"].partition(";")[0]
                if not kind.startswith(NOT_EXPORTS) and MARK in str(READERS[kind](response)):
                    marked.add((name, kind))
            except Exception as error:
                broken[url] = repr(error)[:80]
    assert broken == {}
    workbooks = {name for name, kind in marked if kind == CONTENT_TYPES["xlsx"]}
    assert workbooks >= {"register_export", "desk_export", "overall_file", "fleet_rejects"}
    assert {kind for _name, kind in marked} >= READERS.keys() - {"application/pdf"}


def written(text):
    [cell] = cells_of(b"".join(xlsx_bytes({"Sheet": [[text]]})))
    return cell


@pytest.mark.parametrize("line_break", ["\x0b", "\x0c", "\r\n", "\r", "\n"])
def test_a_line_break_stays_one_in_a_workbook(line_break):
    assert written(f"1 quai Duperré{line_break}La Rochelle") == "1 quai Duperré\nLa Rochelle"


def test_what_a_workbook_cannot_hold_leaves_a_trace():
    assert written("=a\0b\x1bc\ud800d\uffff\té") == "=a\ufffdb\ufffdc\ufffdd\ufffd\té"


@pytest.mark.parametrize("letter", ["a", "🚤"])
def test_a_cell_too_long_for_excel_shows_that_it_was_cut(letter):
    cell = written("b" + letter * 40_000)
    assert cell.endswith(f"{letter}…")
    assert EXCELS_LONGEST_CELL - 1 <= utf16_length(cell) <= EXCELS_LONGEST_CELL
    assert written("a" * EXCELS_LONGEST_CELL) == "a" * EXCELS_LONGEST_CELL
