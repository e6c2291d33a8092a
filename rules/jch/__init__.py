"""The Jauge Classique Handicap. docs/jch.md gives each reading of its text."""

from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction

from rules.core.editions import Edition
from rules.core.fields import Choice, Data
from rules.core.messages import Message, Problem, _
from rules.core.rating import Rating, SailUse
from rules.core.rule import Facets, Policy, Rule
from rules.core.sketch import Shape
from rules.jch import checks, choices, declaration, editions, findings, formula, guidance, sail_kinds, sketch
from rules.jch.areas import sail_uses


class Jch(Rule):
    key = "jch"
    label = _("Jauge Classique Handicap")
    prefix = "JCH"
    policy = Policy(
        declared_by="owner",
        notice=_("A certificate does not make a boat eligible for a regatta. The organiser decides who may enter."),
        renewals=3,  # A.12.2
        minor_changes_per_year=2,  # A.12.5.1
        major_change_keys=("major_change_design_year", "major_change_launch_year"),  # A.12.5.2
        council_keys=("hull_type", "rig", "performance_class"),
        series_keys=("hull_type", "hull_material", "lh", "lwl", "bh", "te", "te_up", "te_down"),  # D.1.4
        part_of={
            "propeller": "propeller",
            "rebuild_year": "hull",
            **dict.fromkeys(("rig", "exotic_spars", "mast_change_year", "spar_change_year"), "spars"),
        },
        planned_keys=(
            "rebuild_year",
            "mast_change_year",
            "spar_change_year",
            "major_change_design_year",
            "major_change_launch_year",
        ),
    )
    sections = declaration.SECTIONS
    sail_kinds = sail_kinds.KINDS
    parameters = editions.PARAMETERS
    editions = editions.EDITIONS
    headline = (Choice("ftc", _("Time correction factor"), "Ftc"), Choice("rc", _("Corrected rating"), "Rc"))
    decimals = 4
    is_time_factor = True
    rigs = choices.RIGS
    hulls = choices.HULL_TYPES
    inspection_checks = choices.INSPECTION_CHECKS
    tolerances = {"hull": (20, 0.5), "sails": (30, 1)}

    def compute(self, data: Data, edition: Edition, season: int) -> Rating:
        rating = Rating(self.key, edition.name, season)
        formula.rate(rating, data, edition.constants)
        rating.findings += findings.findings(rating, data, edition.constants)
        return rating

    def check(self, data: Data, season: int) -> Iterable[Problem]:
        return checks.check(data, season)

    def check_sail(self, sail: Data, index: int) -> Iterable[Problem]:
        return checks.check_sail(sail, index)

    def check_constants(self, constants: Mapping[str, float]) -> Iterable[Problem]:
        return checks.check_constants(constants)

    def last_day(self, data: Data, season: int) -> date:
        return date(season + 1, 3, 1)  # A.12.1

    def facets(self, data: Data) -> Facets:
        return Facets(data["lh"], formula.design_year(data), data["build_year"], data["rig"], data["hull_type"])

    def sketch(self, data: Data) -> list[Shape]:
        return sketch.sketch(data)

    def propose(self, draft: Data, documents: frozenset[str], edition: Edition) -> tuple[Data, list[Message]]:
        return guidance.propose(draft, documents, edition.constants)

    def sails_for(self, draft: Data) -> list[Data]:
        return guidance.sails_for(draft.get("rig"))

    def sail_uses(self, sails: list[Data], areas: list[float]) -> list[SailUse]:
        return sail_uses(sails, areas)

    def attestations(self, data: Data, edition: Edition) -> dict[str, Message]:
        return guidance.attestations(data, edition.constants)

    def seconds_per_mile(self, factor: Fraction, edition: Edition) -> Fraction:
        scale, offset = (Fraction(repr(edition.constants[f"distance.{key}"])) for key in ("scale", "offset"))
        return scale / factor - offset  # Article 3 of the 2016 French edition

    def estimates(self, data: Data) -> Data:
        return {"design_year": formula.design_year(data)} if "build_year" in data and "design_year" not in data else {}
