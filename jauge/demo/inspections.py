"""The demo's made-up inspections: one compliant, one not, and a request that waits."""

from certificates import register
from certificates.amending import certificate_invalidate
from certificates.falls.undoing import appeal_open, fall_withdraw
from certificates.models import Certificate
from jauge.demo.cast import Cast
from measurers import worksheets
from measurers.inspections import inspection_sign, inspection_start, sheet_save
from measurers.visits import visit_ask
from rules.catalogue import DEFAULT_RULE


def _certificate(name: str) -> Certificate:
    return register.search(q=name, rule=DEFAULT_RULE).get().certificate


def _a_mistake_undone(cast: Cast) -> None:
    certificate = _certificate("Sterne")
    certificate_invalidate(actor=cast.council, certificate=certificate, reason="Demo: a made-up complaint.")
    fall = certificate.boat.falls.get()
    appeal_open(actor=cast.others, fall=fall, message="Demo: that was another boat.")
    fall_withdraw(actor=cast.council, fall=fall, reason="Demo: it was another boat.")


def build(cast: Cast) -> None:
    measurer = cast.measurer
    sheet = worksheets.worksheet_create(
        actor=measurer, name="Demo gaff mainsail", method="Demo: pegged flat, and divided along the diagonal.", unit="m"
    )
    for part in (
        {"kind": "triangle", "a": 5.52, "b": 7.84, "c": 5.52},
        {"kind": "triangle", "a": 4.12, "b": 9.06, "c": 7.84},
        {"kind": "round", "chord": 5.52, "offset": 0.15},
        {"kind": "leech_round", "leech": 9.06, "d": -0.06, "e": -0.09, "f": -0.06},
    ):
        worksheets.part_save(actor=measurer, worksheet=sheet, index=None, part=part)
    for name, typed in (
        ("Éloïse II", {"lh": "10.52", "bh": "3.10", "sails.0.mau": "5.50", "check.certificate": "passed"}),
        ("Petit Courlis", {"lh": "7.20", "sails.1.hlp": "2.85", "check.fittings": "passed"}),
    ):
        inspection = inspection_start(actor=measurer, certificate=_certificate(name))
        sheet_save(actor=measurer, inspection=inspection, typed={**typed, "notes": "Demo: these readings are made up."})
        if name == "Éloïse II":
            worksheets.worksheet_attach(actor=measurer, worksheet=sheet, target=inspection)
        inspection_sign(actor=measurer, inspection=inspection)
    _a_mistake_undone(cast)
    asked = _certificate("Belle Aurore")
    visit_ask(
        actor=cast.council,
        ownership=asked.boat.current_ownership(),
        rule=asked.rule,
        message="Demo: please check her genoa.",
    )
