"""The Off Soundings Club's measurement rule, in feet. docs/off-soundings.md gives each reading of what survives of
it."""

from collections.abc import Iterator, Mapping
from datetime import date
from itertools import pairwise

from rules.core import measuring
from rules.core.editions import Edition
from rules.core.fields import Choice, Data
from rules.core.looks import USUAL, Looks
from rules.core.messages import Message, Problem, _
from rules.core.rating import Rating
from rules.core.rule import Facets, Policy, Rule
from rules.core.sketch import Shape
from rules.off_soundings import declaration, drawing, editions, formula, plausible

METRES_PER_FOOT = 0.3048
YEARS_VALID = 3


class OffSoundings(Rule):
    key = "off_soundings"
    label = _("Off Soundings Club rule")
    prefix = "OSC"
    official_site = "https://www.offsoundings.org/"
    policy = Policy(
        declared_by="measurer",
        notice=_(
            "This certificate ends three years after measurement, or on any alteration. Any gaff sail’s area is "
            "measured, not worked out."
        ),
        fresh_keys=("measured_on",),
        ends_on_sale=False,
    )
    sections = declaration.SECTIONS
    parameters = editions.PARAMETERS
    editions = editions.EDITIONS
    headline = (Choice("rating", _("Rating"), "R"),)
    decimals = 2
    rigs = declaration.RIGS
    inspection_checks = (
        Choice("unaltered", _("Nothing that is measured has been altered"), "Form"),
        Choice("largest_headsail", _("She carries no headsail larger than the one measured"), "ALH"),
        Choice("certificate", _("Her certificate is on board"), "Form"),
    )
    tolerances = {"hull": (25, 0.5), "sail_plan": (30, 1)}
    norms = plausible.NORMS

    def figures(self, data: Data, edition: Edition, season: int) -> Rating:
        rating = Rating(self.key, edition.name, season)
        formula.rate(rating, data, edition.constants)
        return rating

    def compute(self, data: Data, edition: Edition, season: int) -> Rating:
        rating = self.figures(data, edition, season)
        rating.findings += self.doubts(data)
        return rating

    def check(self, data: Data, season: int) -> Iterator[Problem]:
        if "loa" in data:
            if data.get("ohf", 0) + data.get("oha", 0) > 0.7 * data["loa"]:
                yield Problem("oha", Message(_("The overhangs leave too little hull. Check them, and her length.")))
            if data.get("beam", 0) > (0.6 if "j" in data else 0.7) * data["loa"]:
                yield Problem("beam", Message(_("These figures give no rating. Check her length and her beam.")))
        yield from self._check_mainsail(data)
        # With two masts she may have no fore triangle, as a cat-ketch has none.
        if data.get("rig") in declaration.SLOOPS or data.keys() & {"p2", "j", "headsail_luff", "msw", "mspl"}:
            yield from (Problem(key, self.fields[key].missing()) for key in ("p2", "j") if key not in data)
        if len(missing := [key for key in ("headsail_luff", "headsail_lp") if key not in data]) == 1:
            yield Problem(missing[0], self.fields[missing[0]].missing())
        if data.get("build_year", 0) > season:
            yield Problem(
                "build_year", Message(_("This year is after the %(season)s season. Correct it."), season=season)
            )

    def _check_mainsail(self, data: Data) -> Iterator[Problem]:
        wanted = [key for key in ("p", "b", "main_area") if self.fields[key].applies(data)]
        if data.get("rig") == declaration.EITHER_MAINSAIL:
            wanted = ["main_area"] if "main_area" in data else ["p", "b"]
            if "main_area" in data and data.keys() & {"p", "b"}:
                hint = _("Give the luff and foot of a jib-headed mainsail, or the area of a gaff one, but not both.")
                yield Problem("main_area", Message(hint))
        yield from (Problem(key, self.fields[key].missing()) for key in wanted if key not in data)

    def check_constants(self, constants: Mapping[str, float]) -> Iterator[Problem]:
        for lower, upper in pairwise(("test.ketch", "test.mixed", "test.schooner")):
            if constants[lower] >= constants[upper]:
                yield Problem(lower, Message(_("This must be less than %(bound)s."), bound=constants[upper]))

    def check_for_issue(self, data: Data, last: Data | None, today: date) -> Iterator[Problem]:
        yield from measuring.check_day(measuring.MEASURED_ON, data, today)
        if "measured_on" in data and self.last_day(data, today.year) < today:
            yield Problem(
                "measured_on", Message(_("This measurement is over three years old. She must be measured again."))
            )

    def last_day(self, data: Data, season: int) -> date:
        day = date.fromisoformat(data["measured_on"])
        return date(day.year + YEARS_VALID, day.month, min(day.day, 28) if day.month == 2 else day.day)

    def attestations(self, data: Data, edition: Edition) -> dict[str, Message]:
        return measuring.SIGNATURE

    def facets(self, data: Data) -> Facets:
        return Facets(round(data["loa"] * METRES_PER_FOOT, 3), build_year=data.get("build_year"), rig=data["rig"])

    def sketch(self, data: Data) -> list[Shape]:
        return self.portrait(data)

    def portrait(self, data: Data, looks: Looks = USUAL) -> list[Shape]:
        return drawing.portrait(data, looks)
