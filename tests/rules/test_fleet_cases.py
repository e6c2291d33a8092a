"""One fleet, saved in the ways that councils keep it."""

import io
import json
import re

import pytest
import xlwt
from django.core.management import CommandError, call_command
from odf import opendocument, table

from certificates.fleet import importing
from rules.catalogue import report
from rules.core.messages import BadValue
from rules.display import spellings
from rules.files.declarations import read_declarations
from tests.support.cases import FOLDER, sloop
from tests.support.moves import settle
from tests.support.sheets import as_csv, as_ods, as_xls, as_xlsx, table_of

FILES = FOLDER / "fleet-files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
RATED = [name for name, outcome in EXPECTED["files"].items() if outcome == "rated"]
CAUSES = {
    "formula-without-value.xlsx": r"Sheet “Sheet”, row 3, column Q \(mast_change_year\) has a formula",
    "error-cell.xls": r"row 3, column Q \(mast_change_year\) shows an error",
    "misspelt-heading.csv": "did you mean “mast_change_year”",
}
HEADER, BOAT = table_of(sloop())


def read(content):
    notes = []
    return [report(raw, 2026) for raw in read_declarations(content, spellings, notes)], [str(note) for note in notes]


def checked(member, name):
    return settle(importing.fleet_file_receive(actor=member, name=name, content=(FILES / name).read_bytes()))


@pytest.mark.parametrize("name", RATED)
def test_the_command_and_the_import_read_it_alike(clock, member, capsys, name):
    call_command("rate", FILES / name, "--json")
    printed, file = capsys.readouterr(), checked(member, name)
    assert [json.loads(line)["values"]["ftc"] for line in printed.out.splitlines()] == EXPECTED["ftc"]
    assert [row.rating for row in file.rows.order_by("number")] == EXPECTED["ftc"]
    said = {"remarks-column.csv": "“Remarks” is left out", "total-row.csv": "Row 6", "units-row.csv": "Row 2"}.get(name)
    assert said in printed.err if said else printed.err == ""
    # The import keeps remarks, as private notes.
    assert len(file.left_out) == (name in ("total-row.csv", "units-row.csv"))


@pytest.mark.parametrize("name", CAUSES)
def test_both_refuse_with_the_cause(clock, member, as_user, name):
    with pytest.raises(BadValue, match=CAUSES[name]):
        call_command("rate", FILES / name)
    assert re.search(CAUSES[name], as_user(member).get(checked(member, name).get_absolute_url()).text)


def test_all_misspelt_headings_are_named_at_once_with_a_hint_only_when_close():
    with pytest.raises(BadValue) as refused:
        read(as_csv([[*HEADER, "desinger", "headsail1_colour", "Paid"], [*BOAT, "", "", ""]]))
    assert str(refused.value).endswith("“desinger” (did you mean “designer”?), “headsail1_colour”.")


def test_ordinary_extra_columns_are_left_out():
    extra = [
        "Remarks",
        "Notes",
        "Observations",
        "Cotisation",
        "Port",
        "Tel",
        "Owner",
        "Paid",
        "Comentarios",
        "No",
        "Weight",
    ]
    [rated], notes = read(as_csv([[*HEADER, *extra], [*BOAT, *["x"] * len(extra)]]))
    assert (rated["values"]["ftc"], len(notes)) == (0.7861, len(extra))


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_a_flaw_in_a_column_that_is_not_read_is_harmless(save):
    flaw = "#REF!" if save is as_xlsx else xlwt.Formula("1/0")
    assert read(save([[*HEADER, "Fee"], [*BOAT, flaw]]))[0][0]["values"]["ftc"] == 0.7861


def test_a_boat_called_total_is_a_boat():
    assert [rated["name"] for rated in read(as_csv(table_of(sloop(name="Total"), sloop(name="Moyenne Brise"))))[0]] == [
        "Total",
        "Moyenne Brise",
    ]


def test_another_unit_is_converted_wherever_it_is_named():
    at = HEADER.index("bh")
    boat, units = [*BOAT[:at], 249, *BOAT[at + 1 :]], ["(cm)" if key == "bh" else "" for key in HEADER]
    for rows in ([HEADER, units, boat], [[*HEADER[:at], "BH (cm)", *HEADER[at + 1 :]], boat]):
        assert read(as_csv(rows))[0][0]["values"]["ftc"] == 0.7861


@pytest.mark.parametrize(("key", "word"), [("propeller", "Bipale"), ("hull_material", "Bois"), ("rig", "Sloop")])
def test_a_word_that_could_mean_two_things_is_not_guessed(key, word):
    assert read(as_csv(table_of(sloop(**{key: word}))))[0][0]["errors"][0]["field"] == key


def test_an_ods_file_has_merged_cells_and_flaws_too():
    book = opendocument.load(io.BytesIO(as_ods([[*HEADER, "mast_change_year"], [*BOAT, 2015], [*BOAT, ""]])))
    first, second = (row.lastChild for row in book.getElementsByType(table.TableRow)[1:])
    first.setAttribute("numberrowsspanned", 2)
    book.save(merged := io.BytesIO())
    assert len({rated["values"]["ftc"] for rated in read(merged.getvalue())[0]}) == 1
    first.removeAttribute("numberrowsspanned")
    second.parentNode.insertBefore(table.TableCell(formula="of:=2015"), second)
    book.save(unworked := io.BytesIO())
    with pytest.raises(BadValue, match=r"row 3, column .* formula"):
        read(unworked.getvalue())


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_no_control_character_reaches_the_terminal(tmp_path, capsys, flags, db):
    hostile = "A\x1b[2J\x07\x9b\u202eB"
    (path := tmp_path / "fleet.csv").write_bytes(as_csv([[*HEADER, hostile], [hostile, *BOAT[1:], 1], [*BOAT, 1]]))
    with pytest.raises(CommandError):
        call_command("rate", path, *flags)
    assert all(letter.isprintable() or letter in "\n\xa0" for letter in "".join(capsys.readouterr()))
