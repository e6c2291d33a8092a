"""The 15 m² SNS (4mR) class rules of 2016. docs/sns15.md gives each reading of their text."""

from collections.abc import Iterator
from datetime import date
from typing import Literal

from rules.core import measuring
from rules.core.editions import Edition
from rules.core.fields import Choice, Data, Field
from rules.core.looks import USUAL, Looks
from rules.core.messages import Message, Problem, _
from rules.core.rating import Rating
from rules.core.rule import Facets, Policy, Rule
from rules.core.sketch import Shape
from rules.sns15 import checklist, compliance, declaration, drawing, editions, formula, limits, plausible


class Sns15(Rule):
    key = "sns15"
    label = _("15 m² SNS class")
    prefix = "SNS"
    official_site = "http://www.15m2-sns-class.ch/"
    policy = Policy(
        declared_by="measurer",
        notice=_(
            "Rated in fresh water. At most 3 persons on board, and the same number throughout a championship "
            "(rule 28). This certificate has no expiry date, and ends on the events of rule 24."
        ),
        council_keys=("construction_certificate", "equitable_rating", "equitable_reason"),  # 23.1
        fresh_keys=("measured_on", "weighed_on", "equitable_rating", "equitable_reason"),
        notice_years=1,  # 1
        measures=frozenset({"hull", "spars", "sails"}),  # 24
        alterations=_(
            "Report lighter scantlings, a change of inside ballast, beam, girth, spars or sail plan, a moved mark, "
            "or waterline marks that lie under water."
        ),
    )
    sections = declaration.SECTIONS
    parameters = editions.PARAMETERS
    editions = editions.EDITIONS
    headline = (Choice("rating", _("Rating"), "R"),)
    also_shown = (Choice("computed_rating", _("Computed rating"), "R′"),)
    decimals = 3
    inspection_checks = checklist.INSPECTION_CHECKS
    inspection_exempt = frozenset({"freeboard_bow", "freeboard_mid", "freeboard_stern"})  # 24
    tolerances = {"hull": (3, 0.1), "afloat": (15, 0), "sail_plan": (5, 0.1)}
    norms = plausible.NORMS

    def compute(self, data: Data, edition: Edition, season: int) -> Rating:
        rating = Rating(self.key, edition.name, season)
        formula.rate(rating, data, edition.constants)
        compliance.judge(rating, data, edition.constants)
        rating.findings += self.doubts(data)
        return rating

    def check(self, data: Data, season: int) -> Iterator[Problem]:
        for station in ("wl", "l"):
            if data.get(f"overhang_bow_{station}", 0) + data.get(f"overhang_stern_{station}", 0) > 0.7 * data.get(
                "loa", 99
            ):
                yield Problem(
                    f"overhang_stern_{station}",
                    Message(_("The overhangs leave too little hull. Check them, and her length.")),
                )
        for end in ("bow", "stern"):
            if data.get(f"overhang_{end}_l", 0) > data.get(f"overhang_{end}_wl", 99):
                yield Problem(
                    f"overhang_{end}_l",
                    Message(_("This cannot be longer than the overhang at the waterline. Check both.")),
                )
        if data.get("stern_girth", 99) < 2 * data.get("stern_side_height", 0):
            yield Problem(
                "stern_girth", Message(_("A girth cannot be less than twice the height of the side. Check both."))
            )
        if data.get("build_year", 0) > season:
            yield Problem(
                "build_year", Message(_("This year is after the %(season)s season. Correct it."), season=season)
            )
        if "equitable_rating" in data and "equitable_reason" not in data:
            yield Problem("equitable_reason", self.fields["equitable_reason"].missing())
        if data.get("inside_ballast") and "ballast_position" not in data:
            yield Problem("ballast_position", self.fields["ballast_position"].missing())

    def check_for_issue(self, data: Data, last: Data | None, today: date) -> Iterator[Problem]:
        yield from measuring.check_day(self.fields["measured_on"], data, today)
        yield from measuring.check_day(self.fields["weighed_on"], data, today)
        if {"measured_on", "weighed_on"} <= data.keys():
            if data["weighed_on"] > data["measured_on"]:
                yield Problem(
                    "weighed_on", Message(_("She must be weighed before the measurement is complete. Check both days."))
                )
            elif last and data["weighed_on"] <= last["measured_on"]:  # 10.2
                hint = _("A new certificate needs a new weighing, after her last measurement (%(day)s).")
                yield Problem("weighed_on", Message(hint, day=last["measured_on"]))

    def fails_on(self, spec: Field) -> Literal["either", "above", "below", "neither"]:
        """24. A rated figure fails on the side that raises R.

        A value that only serves a limit is judged by that limit, unless it is a scantling that has shrunk.
        """
        if spec.key in self.inspection_exempt:
            return "neither"
        if spec.key == "inside_ballast":
            return "either"
        if spec.role != "descriptive":
            return "below" if spec.key in formula.LESS_RATES_HIGHER else "above"
        return "below" if spec.key in limits.SCANTLINGS else "neither"

    def inspection_faults(self, measured: Rating | None) -> list[Message]:
        if measured is None:
            return [Message(_("The measured figures give no rating. Check them."))]
        return [finding.message for finding in measured.findings if finding.blocks]

    def first_day(self, data: Data) -> date:
        return date.fromisoformat(data["measured_on"])  # 23.1

    def last_day(self, data: Data, season: int) -> None:
        return None

    def attestations(self, data: Data, edition: Edition) -> dict[str, Message]:
        return measuring.SIGNATURE

    def facets(self, data: Data) -> Facets:
        return Facets(data["loa"], build_year=data.get("build_year"))

    def sketch(self, data: Data) -> list[Shape]:
        return self.portrait(data)

    def portrait(self, data: Data, looks: Looks = USUAL) -> list[Shape]:
        return drawing.portrait(data, looks)
