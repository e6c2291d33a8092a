"""Every service is an action of the random histories, or is exempt with a reason. A new one fails until it is."""

import ast
from functools import cache

from tests.support.processes import ROOT

PACKAGES = ("accounts", "boats", "certificates", "jauge", "letterhead", "measurers", "regattas", "rules")
LOCKS = {"boat_lock", "history_lock", "ownership_lock", "declaration_lock", "declaration_for_writing"}
# What the histories call to get their work done. What these call counts as played.
PLAYERS = ("tests/histories", "tests/support/moves.py", "tests/support/office.py", "jauge/demo", "jauge/jobs.py")

NO_BOAT = {
    "accounts/": "People and roles. Appointing, revoking and leaving the council are played all the same.",
    "regattas/": "They read the register, and write only their own tables.",
    "rules/": "Drafts of editions. Publishing one is played.",
    "jauge/about/": "The office's own details.",
    "boats/series.py": "The list of series moves no boat. A review reads it.",
    "measurers/tolerances.py": "A setting.",
}
EXEMPT = {
    "Edits a draft, which the histories set whole.": "section_save series_pick sail_save sails_save sail_remove",
    "Changes a sheet that is not yet signed.": "inspection_discard photo_add photo_remove correction_start",
    "A worksheet gives a draft or a sheet one figure.": (
        "worksheet_create worksheet_describe worksheet_delete worksheet_attach part_save part_remove"
    ),
    "Changes what is shown or waiting, and no boat.": "attachment_show thread_settle letters_put_away",
    "Changes how a file is read, before anything of it is imported.": "file_map file_mend fleet_retry",
    "Makes a second boat out of `boat_create`, `invite` and a measurement, which are played.": "new_boat_measure",
    "Only a released name: `fall_record` is what the services call.": "certificates_invalidate",
}


@cache
def functions(*places):
    paths = [path for place in places for path in (ROOT / place).rglob("*.py")] + [ROOT / place for place in places]
    return [
        (path.relative_to(ROOT).as_posix(), node)
        for path in paths
        if path.is_file() and "migrations" not in path.parts
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.FunctionDef)
    ]


def names_in(function):
    return {getattr(node, "id", None) or getattr(node, "attr", None) for node in ast.walk(function)}


def is_service(function):
    """It is done by someone, or it takes a boat's lock."""
    has_an_actor = "actor" in [argument.arg for argument in function.args.kwonlyargs]
    return not function.name.startswith("_") and (has_an_actor or bool(names_in(function) & LOCKS))


def reached_from(names, among):
    reached = set(names)
    while more := {name for _path, each in among if each.name in reached for name in names_in(each)} - reached:
        reached |= more
    return reached


def played():
    actions = [each for path, each in functions(*PLAYERS) if path.startswith("tests/histories")]
    called = reached_from({name for action in actions for name in names_in(action)}, functions(*PLAYERS))
    # The steps that a played service takes are played with it. A page is not a step.
    steps = [(path, each) for path, each in functions(*PACKAGES) if "request" not in names_in(each)]
    return reached_from(called | {"_stage_rows", "_validate_rows", "_invite_rows"}, steps)


def test_every_service_is_played_or_exempt():
    exempt = {name for names in EXEMPT.values() for name in names.split()}
    services = {
        each.name for path, each in functions(*PACKAGES) if is_service(each) and not path.startswith(tuple(NO_BOAT))
    }
    assert len(services) > 60
    assert services - played() - exempt == set()
    assert exempt - services == set()


def test_what_is_said_to_change_no_boat_takes_no_boat_s_lock():
    assert [
        each.name for path, each in functions(*PACKAGES) if path.startswith(tuple(NO_BOAT)) and names_in(each) & LOCKS
    ] == []
