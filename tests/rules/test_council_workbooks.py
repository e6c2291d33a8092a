"""A council's own workbook, read with no mapping."""

import io
import json

import openpyxl
import pytest
from django.core.management import call_command

from certificates.fleet import importing
from rules.catalogue import RULES, report
from rules.core.messages import BadValue
from rules.display import spellings
from rules.files.declarations import read_declarations
from tests.support.cases import FOLDER, sloop
from tests.support.moves import settle
from tests.support.sheets import as_csv, as_xlsx, table_of

FILES = FOLDER / "council-files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
HULL = {key: value for key, value in sloop().items() if key != "sails"}
MAIN = {"kind": "bermudan", "p": "9", "e": "3"}


def read(content, notes=None):
    return read_declarations(content, spellings, notes)


def sails_of(rig="bermudan_sloop", **cells):
    return read(as_csv(table_of({**HULL, "rig": rig, **cells})))[0]["sails"]


@pytest.mark.parametrize("name", EXPECTED)
def test_the_command_and_the_import_give_the_published_ftc_with_no_question(clock, member, capsys, name):
    call_command("rate", FILES / name, "--json")
    printed = [json.loads(line)["values"]["ftc"] for line in capsys.readouterr().out.splitlines()]
    content = (FILES / name).read_bytes()
    file = settle(importing.fleet_file_receive(actor=member, name=name, content=content, is_guided=True))
    assert (file.stage, len(file.left_out)) == ("ready", name == "sails-sheet.xlsx")
    in_2024 = {"edition": "2023", "season": 2024}
    imported = [report({**row.data, **in_2024}, 2026)["values"]["ftc"] for row in file.rows.order_by("number")]
    assert printed == imported == EXPECTED[name]


@pytest.mark.parametrize(
    "header",
    [
        "Boat name;Sail no.;Built;Designed;Hull type;Material;LH;Waterline;Beam;Draft;Propeller;Class;Rig;"
        "Cloth;Winches",
        "Barco;Nº vela;Año de construcción;Año de diseño;Carena;Material;Eslora de casco;Flotación;Manga;Calado;"
        "Tipo de hélice;Clase;Aparejo;Tejido;Winches",
        "Bateau;N° de voile;An. constr.;An. plan;Carène;Matériau coque;Long. coque (m);Flottaison;Bau;T.E.;Hélice;"
        "Classe perf.;Gréement;Tissu voiles;Winchs",
    ],
)
def test_everyday_headings_in_three_languages(header):
    keys = "name sail_number build_year design_year hull_type hull_material lh lwl bh te propeller performance_class"
    keys = [*keys.split(), "rig", "sail_material", "winches"]
    cells = [str({**HULL, "sail_number": "7"}[key]) for key in keys]
    [raw] = read(as_csv([header.split(";"), cells], separator=";"))
    assert {key: str(raw[key]) for key in keys} == dict(zip(keys, cells, strict=True))


@pytest.mark.parametrize(
    ("cells", "sail"),
    [
        ({"GV guindant": 9, "Bordure de la grand-voile": 3}, MAIN),
        ({"Mizzen P": 9, "Mizzen E (m)": 3}, {**MAIN, "mast": "mizzen"}),
        ({"Mesana grátil": 9, "Mesana pujamen": 3}, {**MAIN, "mast": "mizzen"}),
        ({"Misaine MAU": 5}, {"kind": "gaff", "mast": "fore", "mau": "5"}),
        ({"Main luff": 5, "Main head": 4}, {"kind": "gaff", "mau": "5", "mah": "4"}),
        ({"Flèche d’artimon FU": 3}, {"kind": "topsail", "mast": "mizzen", "fu": "3"}),
        ({"Génois LP": 4, "Génois latté": "oui"}, {"kind": "headsail", "label": "Genoa", "hlp": "4", "battens": "oui"}),
        ({"Spi SL": 9, "Spi SMW": 5}, {"kind": "symmetric_spinnaker", "sl": "9", "shw": "5"}),
        ({"Spi guindant": 9, "Spi chute": 8}, {"kind": "asymmetric_spinnaker", "alu": "9", "ale": "8"}),
    ],
)
def test_a_sail_s_name_and_figures_give_its_kind_and_mast(cells, sail):
    assert sails_of(**cells) == [sail]


def test_her_largest_jib_is_flown_with_her_staysail_and_a_genoa_alone():
    sizes = {"Génois": 9, "Foc 1": 5, "Foc 2": 6, "Trinquette": 4}
    cells = {f"{name} {key}": size for name, size in sizes.items() for key in ("HLU", "HLP")}
    assert {sail["hlu"]: sail.get("set") for sail in sails_of(**cells)} == {"9": None, "5": None, "6": "A", "4": "A"}
    assert "set" not in sails_of(**{"Foc HLU": 5})[0]


def test_zeros_dashes_and_a_no_are_no_sail():
    assert sails_of(**{"Spi SL": 0, "Spi SFL": "-", "Foc latté": "non", "GV P": 9, "GV E": 3}) == [MAIN]


@pytest.mark.parametrize(
    ("heading", "cell", "has_winches"),
    [
        ("Sans winch", "oui", False),
        ("Sin winches", "no", True),
        ("No winches", "x", False),
        ("Sans winch", "sans", False),
        ("Winchs", "Sans winch", False),
    ],
)
def test_a_negative_is_read_as_one(heading, cell, has_winches):
    [raw] = read(as_csv(table_of({**sloop(winches=None), heading: cell})))
    assert RULES["jch"].read(raw, 2026)["winches"] is has_winches


@pytest.mark.parametrize(
    ("key", "word", "meaning"),
    [("propeller", "Bipale axe", "two_blade_centre"), ("rig", "Goélette à hunier", "topsail_schooner")],
)
def test_words_that_were_once_guessed_wrong(key, word, meaning):
    assert read(as_csv(table_of(sloop(**{key: word}))))[0][key] == meaning


@pytest.mark.parametrize("heading", ["Mât alu en", "Booster HLU", "Hunier FF", "New boom", "Lattes"])
def test_a_column_that_may_be_rated_stops_a_file_of_everyday_headings(heading):
    with pytest.raises(BadValue, match=f"may bear on the rating.*{heading}"):
        sails_of(**{"GV P": 9, heading: 2015})


def test_two_everyday_headings_for_one_thing_are_not_chosen_between():
    with pytest.raises(BadValue, match="may bear on the rating"):
        sails_of(**{"GV P": 9, "Grand-voile P": 8})


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_two_rows_of_headings_need_not_be_merged(save):
    header, row = table_of(HULL)
    rows = [[*header, "Mainsail", "", "Mizzen", ""], [*[""] * len(header), "P", "E", "P", "E"], [*row, *"9342"]]
    assert read(save(rows))[0]["sails"] == [MAIN, {"kind": "bermudan", "mast": "mizzen", "p": "4", "e": "2"}]


def test_headings_merged_down_stand_beside_those_merged_across():
    header, row = table_of(HULL)
    book, width = openpyxl.Workbook(), len(header)
    for cells in ([*header, "Mayor"], [*[None] * width, "P", "E"], [*row, "9", "3"]):
        book.active.append(cells)
    for column in range(1, width + 1):
        book.active.merge_cells(start_row=1, end_row=2, start_column=column, end_column=column)
    book.active.merge_cells(start_row=1, end_row=1, start_column=width + 1, end_column=width + 2)
    book.save(content := io.BytesIO())
    assert [raw["sails"] for raw in read(content.getvalue())] == [[MAIN]]


def with_sails(*rows, names=("One", "Two")):
    boats = table_of(*({**HULL, "name": name} for name in names))
    return as_xlsx([["Boat", "Sail", "Luff", "Foot", "LP", "Sailmaker"], *rows], boats)


def test_a_sheet_of_sails_is_joined_by_name_and_a_blank_repeats_the_boat_above():
    notes = []
    rows = [["two", "Main", "8", "2"], ["ONE", "Mainsail", "9", "3"], ["", "Jib", "7", "", "3"], ["", "Jib", "6"]]
    one, two = read(with_sails(*rows, ["Sold", "Main", "5", "2"]), notes)
    assert [(sail["kind"], sail.get("hlu")) for sail in one["sails"]] == [
        ("bermudan", None),
        ("headsail", "7"),
        ("headsail", "6"),
    ]
    assert two["sails"] == [{"kind": "bermudan", "p": "8", "e": "2"}]
    assert ["row 6 is left out" in str(notes[1]), "Sailmaker" in str(notes[2]), len(notes)] == [True, True, 3]


@pytest.mark.parametrize(
    ("row", "names", "cause"),
    [
        (["Onne", "Spinnaker", "9", "3"], ("One",), "row 2 is about no boat"),
        (["One", "Main", "9", "3"], ("One", "One"), "row 2 could be about several boats"),
        (["One", "Main", "#REF!", "3"], ("One",), r"row 2, column C \(Luff\) shows an error"),
        (["One", "Booster", "9", "3"], ("One",), "Booster Luff"),
    ],
)
def test_a_sail_that_cannot_be_placed_stops_the_file(row, names, cause):
    with pytest.raises(BadValue, match=cause):
        read(with_sails(row, ["One", "Jib", "7", "", "3"], names=names))


@pytest.mark.parametrize(
    ("cells", "sail"),
    [
        ({"GV marconi P": 9, "GV marconi E": 3, "Surface GV": 15}, MAIN),
        ({"bermudan1_p": 9, "bermudan1_e": 3, "Surface GV": 15}, MAIN),
        ({"Génois HLU": 9, "Génois HLP": 3, "Foc latté": "oui"}, {"battens": "oui", "hlu": "9"}),
        ({"headsail1_hlu": 9, "headsail1_hlp": 3, "Foc latté (O/N)": "oui"}, {"battens": "oui", "hlu": "9"}),
        ({"Spi symétrique SL": 9, "Spi symétrique SFL": 5, "Spi SMW": 6}, {"sl": "9", "shw": "6"}),
    ],
)
def test_one_sail_may_go_by_two_names(cells, sail):
    [read_sail] = sails_of(**cells)
    assert sail.items() <= read_sail.items()


@pytest.mark.parametrize("cells", [{"Surface trinquette": 8}, {"Surface spi": 40}, {"Gennaker 2 HLP": 4}])
def test_a_sail_that_is_only_partly_there_is_never_dropped(cells):
    assert len(sails_of(**{"Foc HLU": 9, "Foc HLP": 3}, **cells)) == 2


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in {"Boats": table_of(HULL), **sheets}.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_sails_sheet_s_other_columns_are_read_or_stop_the_file():
    header = ["Bateau", "Type", "Nom de la voile", "Mât", "P", "E", "HLU", "Lattée (O/N)"]
    rows = [
        ["Moustique", "Voile bermudienne", "GV", "Artimon", "9", "3"],
        ["", "Voile d’avant", "Génois", *"   7", "oui"],
    ]
    main, genoa = read(workbook(Voiles=[header, *rows]))[0]["sails"]
    assert (main, genoa["label"], genoa["battens"]) == ({**MAIN, "mast": "mizzen"}, "Genoa", "oui")
    with pytest.raises(BadValue, match="Génois Largeur"):
        read(workbook(Voiles=[[*header[:-1], "Largeur"], *rows]))


def test_a_sheet_may_be_named_for_its_sail_and_a_sail_with_no_figure_is_not_lost():
    sails = [["Boat", "Sail", "P", "E"], ["Moustique", "Main", "9", "3"], ["Moustique", "Gennaker"]]
    [raw] = read(workbook(Sails=sails, Spis=[["Boat", "SL", "SFL", "SHW"], ["Moustique", 9, 5, 5]]))
    assert [sail["kind"] for sail in raw["sails"]] == ["bermudan", "gennaker", "symmetric_spinnaker"]
    assert {error["field"] for error in report(raw, 2026)["errors"]} == {"hlu", "hlp"}


@pytest.mark.parametrize(
    "other",
    [
        [["Bateau", "Voile", "SL", "SFL", "SHW"], ["Moustique", "Spi", 9, 5, 5]],
        [["Bateau", "Année", "Régate", "Place", "TCF"], ["Moustique", 2019, "Test", 1, 0.78]],
    ],
)
def test_a_workbook_in_our_own_headings_is_rated_as_it_was(other):
    notes = []
    [raw] = read(workbook(Boats=table_of(sloop()), Other=other), notes)
    assert (report(raw, 2026)["values"]["ftc"], list(map(str, notes))) == (0.7861, ["The sheet “Other” is left out."])


def test_every_sheet_of_sails_is_read_whatever_its_column_of_names_is_called():
    header = ["Bateau", "Désignation", "HLU", "HLP", "SL"]
    first, second = [header, ["Moustique", "Gennaker", 9, 5]], [header, ["Moustique", "Spi", "", "", 9]]
    [raw] = read(workbook(Voiles=first, Spis=second))
    assert [sail["kind"] for sail in raw["sails"]] == ["gennaker", "symmetric_spinnaker"]


def test_a_sail_that_may_be_gone_or_another_boat_s_is_pointed_out():
    header, notes = ["Boat", "Sail no", "Sail", "P", "E", "Remarks"], []
    sails = [header, ["Moustique", "", "Main", "9", "3", "sold in 2022"], ["Charlie", 7, "Mizzen", 4, 2]]
    sheets = {"Boats": table_of({**HULL, "sail_number": 7}), "Sails": sails}
    assert len(read(workbook(**sheets), notes)[0]["sails"]) == 2
    assert all(words in " ".join(map(str, notes)) for words in ("“sold in 2022”", "“Charlie”"))
    with pytest.raises(BadValue, match="Several sheets hold a table: Boats, Old sails"):
        read(workbook(**sheets, **{"Old sails": sails}))
