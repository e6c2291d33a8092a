import contextlib
import io
import json
import time
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from regattas.entry_lists import read_entry_list
from rules.catalogue import RULES, report
from rules.core.messages import BadValue
from rules.display import spellings
from rules.files import tables
from rules.files.declarations import read_declarations
from rules.files.writing import defused, undefused
from tests.support.cases import ketch, sloop
from tests.support.sheets import as_csv, as_ods, as_xls, as_xlsx, table_of

ROWS = table_of(ketch(), sloop(name="Cœur; d’or, bis"))
HEADER, *BOATS = ROWS


def read(content):
    def canonical(raw):
        data = RULES["jch"].read(raw, 2026)
        return {**data, "sails": sorted(data["sails"], key=json.dumps)}

    return [canonical(raw) for raw in read_declarations(content, spellings)]


def in_language(position, yes):
    fields = RULES["jch"].fields
    header = [spellings(fields[key].label)[position] if key in fields else key for key in HEADER]

    def cell(key, value):
        is_choice = key in fields and fields[key].choices
        return yes if value is True else spellings(fields[key].choice_label(value))[position] if is_choice else value

    return [header, *([cell(*pair) for pair in zip(HEADER, boat, strict=True)] for boat in BOATS)]


SAVED = {
    "clean": lambda: as_csv(ROWS),
    "with a mark": lambda: as_csv(ROWS, "utf-8-sig"),
    "utf-16 and tabs": lambda: as_csv(ROWS, "utf-16", "\t"),
    "utf-16 with no mark": lambda: as_csv(ROWS, "utf-16-be", "\t"),
    "french excel": lambda: as_csv(ROWS, "cp1252", ";", ","),
    "quoted decimal commas": lambda: as_csv(ROWS, decimal=","),
    "separator line": lambda: b"sep=;\r\n" + as_csv(ROWS, separator=";"),
    "title and empty rows": lambda: as_csv(
        [["Fleet, 2026"], [], HEADER, [""] * 9, BOATS[0], [], BOATS[1], []], separator=";"
    ),
    "untidy headers": lambda: as_csv([[f" {key.upper().replace('_', ' ')} " for key in HEADER], *BOATS]),
    "french": lambda: as_csv(in_language(0, "oui"), separator=";", decimal=","),
    "english": lambda: as_csv(in_language(1, "Yes")),
    "spanish": lambda: as_csv(in_language(2, "sí"), "cp1252", ";", ","),
    "whole numbers with decimals": lambda: as_csv(
        [[f"{cell},0" if type(cell) is int else cell for cell in row] for row in ROWS], separator=";"
    ),
    "xlsx": lambda: as_xlsx([["Notes"]], [["Fleet"], [], *ROWS]),
    "xls": lambda: as_xls(ROWS),
    "ods": lambda: as_ods(ROWS),
    "json lines": lambda: "\r\n\r\n".join(map(json.dumps, (ketch(), sloop(name="Cœur; d’or, bis")))).encode(
        "utf-8-sig"
    ),
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(saved):
    assert read(SAVED[saved]()) == read(json.dumps([ketch(), sloop(name="Cœur; d’or, bis")]).encode())


def zipped(member, content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(member, content)
    return out.getvalue()


def with_a_far_cell():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "name", "x"
    book.save(out)
    return out.getvalue()


REFUSED = {
    "decimal comma may have split": lambda: as_csv(ROWS).replace(b"10.51", b"10,51"),
    "did you mean “lwl”": lambda: as_csv(ROWS).replace(b"lwl", b"lwll"),
    "Two columns mean “lh”": lambda: as_csv(ROWS).replace(b"lwl", b"Hull length"),
    "Save it again as UTF-8": lambda: as_csv(table_of(ketch(name="Hélène")), "mac_roman"),
    "not text in UTF-8": lambda: as_csv(table_of(ketch(name="Надежда")), "cp1251"),
    "UTF-16 or Windows-1252": lambda: as_csv(table_of(ketch(name="ザギア")), "cp932"),
    "This is not text": lambda: as_csv(table_of(ketch(name="Têtue")), "gbk"),
    "No row names the columns": lambda: as_csv(BOATS),
    "Several sheets": lambda: as_xlsx(ROWS, ROWS),
    "shows an error": lambda: as_xlsx([["name", "lh"], ["A", "#REF!"]]),
    "is empty": lambda: b"\n\n",
    "damaged": lambda: as_xlsx(ROWS)[:900],
    "sheet too large": with_a_far_cell,
    "Unpacked": lambda: zipped("xl/sharedStrings.xml", bytes(301 * 2**20)),
    "at most 20 MB": lambda: b"x" * (20 * 2**20 + 1),
    "more than 100000 rows": lambda: b"name,lh\n" + b"a,1\n" * 100_040,
    "nested more than 20": lambda: b"[" * 100_000,
    "given twice": lambda: b'{"lh": 1, "lh": 2}',
    "line 2, column 1": lambda: b'{"lh": 1,\n}',
}


@pytest.mark.parametrize("said", REFUSED)
def test_what_is_ambiguous_or_too_large_is_refused_quickly_with_its_cause(said):
    content, started = REFUSED[said](), time.monotonic()
    with pytest.raises(BadValue, match=said):
        read(content)
    assert time.monotonic() - started < 20


def test_the_row_limit_is_exact(monkeypatch):
    monkeypatch.setattr(tables, "MOST_ROWS", 2)
    assert len(read(as_csv(ROWS))) == 2
    with pytest.raises(BadValue, match="rows"):
        read(as_csv([*ROWS, BOATS[0]]))


def test_one_bad_json_line_stops_no_other():
    first, broken, last = read_declarations(b'{"lh": 1}\n{"lh": \n{"lh": 3}', spellings)
    assert (first, last, "line 2" in str(broken)) == ({"lh": 1}, {"lh": 3}, True)


@given(st.text("'=+-@\t a"))
def test_defusing_a_formula_can_be_undone(text):
    assert undefused(defused(text)) == text
    assert not defused(text).lstrip().startswith(("=", "+", "-", "@"))


@st.composite
def damaged(draw, content):
    start = draw(st.integers(0, len(content)))
    return (
        content[:start]
        + draw(st.binary(max_size=4) | st.sampled_from([b'"', b",", b"\n", b";"]))
        + content[start + draw(st.integers(0, 9)) :]
    )


def try_every_reader(content):
    with contextlib.suppress(BadValue):
        assert all(
            isinstance(raw, BadValue) or report(raw, 2026).keys() & {"values", "errors"}
            for raw in read_declarations(content, spellings)
        )
    with contextlib.suppress(BadValue):
        assert all(read_entry_list(content))


@settings(max_examples=400)
@given(st.binary() | st.text().map(str.encode) | damaged(as_csv(ROWS)) | damaged(json.dumps(ketch()).encode()))
def test_any_text_gives_a_result_or_a_clear_error(content):
    try_every_reader(content)


@settings(max_examples=20)
@given(damaged(as_xls(ROWS)) | damaged(as_ods(ROWS)) | damaged(as_xlsx(ROWS)))
def test_any_workbook_gives_a_result_or_a_clear_error(content):
    try_every_reader(content)
