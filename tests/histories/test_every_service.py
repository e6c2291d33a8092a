"""Every service is an action of the random histories, or is exempt with a reason. A new one fails until it is."""

import inspect
import pkgutil
from functools import cache
from importlib import import_module
from types import CodeType, FunctionType, ModuleType

from tests.histories import desk, play, test_random_histories

PACKAGES = ("accounts", "boats", "certificates", "jauge", "letterhead", "measurers", "regattas", "rules")
LOCKS = {"boat_lock", "history_lock", "ownership_lock", "declaration_lock", "declaration_for_writing"}

NO_BOAT = {
    "accounts": "People and roles. Appointing, revoking and leaving the council are played all the same.",
    "regattas": "They read the register, and write only their own tables.",
    "rules": "Drafts of editions. Publishing one is played.",
    "jauge.about": "The office's own details.",
    "jauge.handover": "Who holds what.",
    "jauge.upkeep": "Backups and checks.",
    "certificates.documents.keys": "The signing key.",
    "boats.series": "The list of series moves no boat. A review reads it.",
    "measurers.tolerances": "A setting.",
}
EXEMPT = {
    "Edits a draft, which the histories set whole.": "series_pick sail_save sails_save sail_rows_keep sail_remove",
    "Changes a sheet that is not yet signed.": "inspection_discard photo_add photo_remove correction_start",
    "A worksheet gives a draft or a sheet one figure.": (
        "worksheet_create worksheet_describe worksheet_delete worksheet_attach part_save part_remove"
    ),
    "Changes what is shown, signed or waiting.": (
        "report_pdf attachment_show thread_settle thread_read letters_put_away looks_choose"
    ),
    "Changes how a file is read, before anything of it is imported.": "file_map file_mend fleet_retry answer_change",
    "Changes what is said of the time before the register.": "earlier_rating_remove",
    "Ends no certificate. `crossings/test_retiring.py` has them with seasons, sales and withdrawals.": (
        "boat_retire boat_bring_back death_note"
    ),
    "Makes a second boat out of `boat_create`, `invite` and a measurement, which are played.": "new_boat_measure",
    "A listener, which played services call through `certificates.extensions`.": "declaration_moved",
    "Needs an office that has gone back in time, as in `crossings/test_restores.py`.": (
        "certificate_recover issue_on_its_figures lost_falls_record put_in_its_place"
    ),
    "Only a released name: `fall_record` is what the services call.": "certificates_invalidate",
}


@cache
def functions():
    names = [each.name for name in PACKAGES for each in pkgutil.walk_packages(import_module(name).__path__, f"{name}.")]
    modules = [import_module(name) for name in names if not name.endswith(("__main__", "wsgi"))]
    found = (inspect.unwrap(each) for module in modules for each in vars(module).values() if inspect.isfunction(each))
    return {each for each in found if each.__module__.startswith(PACKAGES)}


def names_in(code):
    return {*code.co_names}.union(*(names_in(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def is_service(function):
    """It is done by someone, or it takes a boat's lock. A page only calls one."""
    parameters = inspect.signature(function).parameters
    acts = "actor" in parameters or names_in(function.__code__) & LOCKS
    return acts and not function.__name__.startswith("_") and "request" not in parameters


def called_by(function):
    """What it names, as its own module knows them: directly, in a module that it imports, or in a table."""
    names = names_in(function.__code__)
    for value in (function.__globals__.get(name) for name in names):
        if isinstance(value, ModuleType):
            yield from (vars(value).get(name) for name in names)
        else:
            yield from value.values() if isinstance(value, dict) else [value]


def played():
    reached, roots = set(), [*vars(play.Play).values(), *vars(desk.Desk).values()]
    roots.append(test_random_histories.check_everything_open_can_be_moved)
    while roots:
        function = roots.pop()
        if isinstance(function, FunctionType) and (function := inspect.unwrap(function)) not in reached:
            reached.add(function)
            roots += called_by(function) if function.__module__.startswith((*PACKAGES, "tests")) else ()
    return reached


def changes_no_boat(function):
    return function.__module__.startswith(tuple(NO_BOAT))


def test_every_service_is_played_or_exempt():
    services = {each for each in functions() if is_service(each) and not changes_no_boat(each)}
    assert len(services) > 60
    exempt = [name for names in EXEMPT.values() for name in names.split()]
    assert sorted(each.__name__ for each in services - played()) == sorted(exempt)


def test_what_is_said_to_change_no_boat_takes_no_boat_s_lock():
    assert [each for each in functions() if changes_no_boat(each) and names_in(each.__code__) & LOCKS] == []
