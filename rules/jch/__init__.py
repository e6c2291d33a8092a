"""The Jauge Classique Handicap. docs/jch.md gives each reading of its text."""

from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction

from rules.core.diagrams import Diagram
from rules.core.editions import Edition
from rules.core.explaining import Idea, Makeup
from rules.core.fields import Choice, Data, Field, Section
from rules.core.guiding import Question
from rules.core.looks import USUAL, Looks
from rules.core.messages import Message, Problem, _
from rules.core.rating import Rating, SailUse
from rules.core.rule import Facets, Policy, Rule
from rules.core.sketch import Shape
from rules.jch import (
    checks,
    choices,
    class_questions,
    clauses,
    declaration,
    doubts,
    editions,
    findings,
    formula,
    guidance,
    hull_diagrams,
    ideas,
    makeup,
    sail_diagrams,
    sail_kinds,
    sketch,
)
from rules.jch import rigs as usual_rigs
from rules.jch.areas import sail_area, sail_uses


class Jch(Rule):
    key = "jch"
    label = _("Jauge Classique Handicap")
    prefix = "JCH"
    official_site = "https://www.jch-online.org/"
    clause_pattern = r"[A-D](\.\d{1,2}){1,5}"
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
    opening = declaration.RIGGING
    step_order = ("hull", "sails", "rig", "boat")
    sail_kinds = sail_kinds.KINDS
    sail_names = usual_rigs.SAIL_NAMES
    parameters = editions.PARAMETERS
    editions = editions.EDITIONS
    headline = (Choice("ftc", _("Time correction factor"), "Ftc"), Choice("rc", _("Corrected rating"), "Rc"))
    decimals = 4
    is_time_factor = True
    rigs = choices.RIGS
    hulls = choices.HULL_TYPES
    inspection_checks = choices.INSPECTION_CHECKS
    tolerances = {"hull": (20, 0.5), "sails": (30, 1)}
    norms = doubts.NORMS

    def figures(self, data: Data, edition: Edition, season: int) -> Rating:
        rating = Rating(self.key, edition.name, season)
        formula.rate(rating, data, edition.constants)
        return rating

    def compute(self, data: Data, edition: Edition, season: int) -> Rating:
        rating = self.figures(data, edition, season)
        rating.findings += findings.findings(rating, data, edition.constants)
        return rating

    def clauses_cited(self) -> Iterable[tuple[Field, str]]:
        return clauses.cited()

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
        return self.portrait(data)

    def portrait(self, data: Data, looks: Looks = USUAL) -> list[Shape]:
        return sketch.sketch(data, looks)

    def propose(self, draft: Data, documents: frozenset[str], edition: Edition) -> tuple[Data, list[Message]]:
        return guidance.propose(draft, documents, edition.constants)

    def sails_for(self, draft: Data) -> list[Data]:
        return guidance.sails_for(draft.get("rig"))

    def usual_sails(self, draft: Data) -> list[Data]:
        return usual_rigs.usual_sails(draft["rig"]) if "rig" in draft else []

    def named_sails_for(self, draft: Data) -> list[Data]:
        # Headsails come first, by name. A yawl's masts have no room between them for a fisherman.
        left_out = ("headsail", "fisherman") if draft.get("rig", "").endswith("yawl") else ("headsail",)
        others = [sail for sail in self.sails_for(draft) if sail["kind"] not in left_out]
        return usual_rigs.headsails_for(draft.get("rig", "")) + others

    def usual_name(self, sail: Data) -> str:
        return usual_rigs.usual_name(sail)

    def picture(self, key: str, value: str) -> list[Shape]:
        if key == "rig" and value != choices.UNLISTED_RIG.value:
            return usual_rigs.rig_picture(value)
        return usual_rigs.hull_picture(value) if key == "hull_type" and value in sketch.HULL_TYPES else []

    def draft_picture(self, data: Data, looks: Looks = USUAL) -> list[Shape]:
        return usual_rigs.draft_picture(data, looks)

    def section_diagrams(self, section: Section, draft: Data, looks: Looks = USUAL) -> list[Diagram]:
        return hull_diagrams.diagrams(draft, looks) if section is declaration.HULL else []

    def sail_diagrams(self, sail: Data) -> list[Diagram]:
        return sail_diagrams.diagrams(sail)

    def questions(self, draft: Data) -> list[Question]:
        return class_questions.questions_for(draft)

    def why_proposed(self, data: Data, documents: frozenset[str]) -> Message | None:
        return guidance.class_and_why(data, documents)[1]

    def document_wanted(self, data: Data) -> str:
        return "history" if data.get("pure_cruiser") and data.get("performance_class") == 3 else "photo"

    def sail_areas(self, sails: list[Data], edition: Edition) -> list[float]:
        return [sail_area(sail, edition.constants)[0] for sail in sails]

    def sail_uses(self, sails: list[Data], areas: list[float]) -> list[SailUse]:
        return sail_uses(sails, areas)

    def attestations(self, data: Data, edition: Edition) -> dict[str, Message]:
        return guidance.attestations(data, edition.constants)

    def seconds_per_mile(self, factor: Fraction, edition: Edition) -> Fraction:
        scale, offset = (Fraction(repr(edition.constants[f"distance.{key}"])) for key in ("scale", "offset"))
        return scale / factor - offset  # Article 3 of the 2016 French edition

    def makeup(self, rating: Data, edition: Edition) -> Makeup:
        return makeup.makeup(rating, edition.constants)

    def ideas(self, data: Data) -> Iterable[Idea]:
        return ideas.ideas(data)

    def estimates(self, data: Data) -> Data:
        return {"design_year": formula.design_year(data)} if "build_year" in data and "design_year" not in data else {}
