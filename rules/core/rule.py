"""The seam between a rating rule and the office that serves it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from rules.core.diagrams import Diagram
from rules.core.editions import Edition, Parameter
from rules.core.explaining import Idea, Makeup
from rules.core.fields import Choice, Data, Field, Section, read_fields, unknown_keys
from rules.core.guiding import Question
from rules.core.looks import USUAL, Looks
from rules.core.messages import BadValue, Invalid, Message, Problem, _
from rules.core.plausibility.norms import Norms
from rules.core.rating import Finding, Rating, SailUse
from rules.core.sketch import Shape

MOST_SAILS = 30
ENVELOPE = ("rule", "edition", "season")


@dataclass(frozen=True)
class Policy:
    """How certificates live under a rule."""

    declared_by: Literal["owner", "measurer"]
    notice: str
    renewals: int = 0
    minor_changes_per_year: int | None = None
    major_change_keys: tuple[str, ...] = ()
    """What a change to the hull must state anew."""
    council_keys: tuple[str, ...] = ()
    """What the council may set during its review."""
    series_keys: tuple[str, ...] = ()
    """What a production series fixes."""
    fresh_keys: tuple[str, ...] = ()
    """What a new declaration does not take over from the last certificate."""
    ends_on_sale: bool = True
    alterations: str = ""
    """What an owner must report, where the rule lists it."""
    measures: frozenset[str] = frozenset({"hull", "spars", "sails", "propeller"})
    """The parts of a boat whose alteration ends a certificate, under whichever rule it is declared."""
    part_of: Mapping[str, str] = field(default_factory=dict)
    """The part that a key describes, where it is neither a sail's nor the hull's."""
    planned_keys: tuple[str, ...] = ()
    """The years that planned work may set to next year."""
    notice_years: int = 0
    """How long before its first season an edition must be published."""


@dataclass(frozen=True)
class Facets:
    """What the register filters and plots on. The length is in metres under every rule."""

    length: float
    design_year: int | None = None
    build_year: int | None = None
    rig: str = ""
    hull: str = ""


class Rule(ABC):
    key: str
    label: str
    prefix: str
    policy: Policy
    sections: tuple[Section, ...]
    sail_kinds: Mapping[str, Section] = {}
    opening: Section | None = None
    """Fields of `sections` that the guided form asks first, since her sails follow from them."""
    step_order: tuple[str, ...] = ()
    """The guided form's order of sections, where it is not the certificate's. "sails" may stand among them."""
    sail_names: tuple[str, ...] = ()
    """The usual values of a sail's `label`, which are stored in English and shown translated."""
    official_site = ""
    clause_pattern = ""
    """What the number of one of its clauses looks like, if they have numbers."""
    parameters: tuple[Parameter, ...]
    editions: tuple[Edition, ...]
    headline: tuple[Choice, ...]
    """The values that a certificate shows large, each with its name and symbol. Boats race on the first."""
    also_shown: tuple[Choice, ...] = ()
    """Shown beside them, when a rating has them."""
    decimals: int
    is_time_factor = False
    rigs: tuple[Choice, ...] = ()
    hulls: tuple[Choice, ...] = ()
    inspection_checks: tuple[Choice, ...]
    """What an inspection looks at that is not a declared value, each with its clause."""
    inspection_exempt: frozenset[str] = frozenset()
    """Keys that an inspection records and does not judge: it rates her with the certificate's value."""
    tolerances: Mapping[str, tuple[float, float]]
    """Our defaults for lengths, in millimetres and per cent, by section or "sails". A council can set its own."""
    norms: Norms | None = None
    """What is plausible for a boat under this rule."""

    @abstractmethod
    def compute(self, data: Data, edition: Edition, season: int) -> Rating:
        """Rates a declaration that `read` has accepted."""

    @abstractmethod
    def check(self, data: Data, season: int) -> Iterable[Problem]:
        """Errors between fields. A draft is checked too, so any key may be missing."""

    @abstractmethod
    def last_day(self, data: Data, season: int) -> date | None:
        """The last day of validity, or None for a certificate that does not expire."""

    @abstractmethod
    def facets(self, data: Data) -> Facets: ...

    @abstractmethod
    def sketch(self, data: Data) -> list[Shape]: ...

    def portrait(self, data: Data, looks: Looks = USUAL) -> list[Shape]:
        """Her sketch, with the stem and stern that her owner chose."""
        return self.sketch(data)

    def clauses_cited(self) -> Iterable[tuple[Field, str]]:
        """Each field, with a clause that it rests on."""
        return ()

    def doubts(self, data: Data) -> list[Finding]:
        """A draft has them too, so any key may be missing."""
        return self.norms.doubts(data) if self.norms else []

    def first_day(self, data: Data) -> date | None:
        """For a rule whose certificates take effect before they are issued."""
        return None

    def measured_on(self, data: Data) -> date | None:
        """The day on which these figures were taken from the boat, under a rule that records it."""
        return date.fromisoformat(data["measured_on"]) if "measured_on" in data else None

    def check_for_issue(self, data: Data, last: Data | None, today: date) -> Iterable[Problem]:
        """What a certificate needs that a rating does not. `last` is the declaration on her last certificate."""
        return ()

    def check_sail(self, sail: Data, index: int) -> Iterable[Problem]:
        return ()

    def check_constants(self, constants: Mapping[str, float]) -> Iterable[Problem]:
        """Errors between an edition's constants, each of which is within its own range."""
        return ()

    def propose(self, draft: Data, documents: frozenset[str], edition: Edition) -> tuple[Data, list[Message]]:
        """Fills in what a guided form works out for its user, and says why."""
        return draft, []

    def sails_for(self, draft: Data) -> list[Data]:
        """The kinds of sail that this rig can carry, each with its mast."""
        return []

    def usual_sails(self, draft: Data) -> list[Data]:
        """What the form lays out before she has declared any."""
        return []

    def named_sails_for(self, draft: Data) -> list[Data]:
        """`sails_for`, under sailors' names."""
        return self.sails_for(draft)

    def usual_name(self, sail: Data) -> str:
        """What any sailor would call it, where that follows from its kind and mast."""
        return ""

    def picture(self, key: str, value: str) -> list[Shape]:
        """Of one answer to a choice."""
        return []

    def draft_picture(self, data: Data, looks: Looks = USUAL) -> list[Shape]:
        """As much as an unfinished declaration shows. Each of its sails is whole."""
        return []

    def section_diagrams(self, section: Section, draft: Data, looks: Looks = USUAL) -> list[Diagram]:
        """Large drawings that the guided form asks its lengths on. Any key may be missing."""
        return []

    def sail_diagrams(self, sail: Data) -> list[Diagram]:
        return []

    def figures(self, data: Data, edition: Edition, season: int) -> Rating:
        """As `compute`, for a whole fleet: it may leave the findings out."""
        return self.compute(data, edition, season)

    def questions(self, draft: Data) -> list[Question]:
        """Asked in place of a group's own fields, where they lead to a proposed value."""
        return []

    def why_proposed(self, data: Data, documents: frozenset[str]) -> Message | None:
        """What the answers to `questions` lead to."""
        return None

    def document_wanted(self, data: Data) -> str:
        """The kind of attachment that would help her most."""
        return "photo"

    def sail_areas(self, sails: list[Data], edition: Edition) -> list[float]:
        return []

    def sail_uses(self, sails: list[Data], areas: list[float]) -> list[SailUse]:
        """Whether each sail counts towards the rating, and why."""
        return []

    def fails_on(self, spec: Field) -> Literal["either", "above", "below", "neither"]:
        """On which side of the certificate's value a measurement fails an inspection, beyond its tolerance."""
        return "either"

    def inspection_faults(self, measured: Rating | None) -> list[Message]:
        """What fails an inspection whatever the tolerances. No rating means that the measured figures give none."""
        return []

    def attestations(self, data: Data, edition: Edition) -> dict[str, Message]:
        return {}

    def seconds_per_mile(self, factor: Fraction, edition: Edition) -> Fraction:
        """The time-on-distance allowance, under a rule whose rating is a time factor."""
        raise NotImplementedError

    def makeup(self, rating: dict[str, Any], edition: Edition) -> Makeup | None:
        """Of a stored rating, under a rule whose rating is a time factor."""
        return None

    def ideas(self, data: Data) -> Iterable[Idea]:
        """For the simulator, under a rule whose rating is a time factor."""
        return ()

    def estimates(self, data: Data) -> Data:
        """Values that the rating supplies where the declaration gives none."""
        return {}

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {key: spec for section in self.sections for key, spec in section.fields.items()}

    @property
    def main_value(self) -> str:
        return str(self.headline[0].value)

    def starting_from(self, last: Data) -> Data:
        return {key: value for key, value in last.items() if key not in self.policy.fresh_keys}

    def read(self, raw: Mapping[str, Any], season: int) -> Data:
        """The declaration with every value typed, or `Invalid` with all that is wrong."""
        data, problems = self.read_partly(raw, season)
        if problems:
            raise Invalid(*problems)
        return data

    def read_partly(self, raw: Mapping[str, Any], season: int) -> tuple[Data, list[Problem]]:
        problems = unknown_keys(raw, [*self.fields, *ENVELOPE, *(["sails"] if self.sail_kinds else [])])
        data, unread = read_fields(self.fields.values(), raw)
        problems += unread
        if self.sail_kinds:
            data["sails"] = []
            problems += self._read_sails(raw.get("sails") or [], data["sails"])
        named = {problem.field for problem in problems if problem.sail is None}
        problems += [problem for problem in self.check(data, season) if problem.field not in named]
        return data, problems

    def _read_sails(self, raw: object, sails: list[Data]) -> Iterator[Problem]:
        if not isinstance(raw, list) or not all(isinstance(sail, dict) for sail in raw):
            yield Problem("sails", Message(_("Give the sails as a list of objects.")))
        elif len(raw) > MOST_SAILS:
            yield Problem("sails", Message(_("Too many sails. List at most %(most)s."), most=MOST_SAILS))
        else:
            for index, listed in enumerate(raw):
                sail, problems = self.read_sail(listed, index)
                sails.append(sail)
                yield from problems

    @cached_property
    def sail_kind_field(self) -> Field:
        kinds = tuple(Choice(kind.key, kind.label) for kind in self.sail_kinds.values())
        return Field("kind", _("Kind of sail"), "choice", choices=kinds)

    def read_sail(self, raw: Mapping[str, Any], index: int) -> tuple[Data, list[Problem]]:
        try:
            kind = self.sail_kinds[self.sail_kind_field.read(raw.get("kind") or "")]
        except BadValue as error:
            return {}, [Problem("kind", error.message, index)]
        values, problems = read_fields(kind.fields.values(), raw, sail=index)
        sail = {"kind": kind.key, **values}
        problems = unknown_keys(raw, ["kind", *kind.fields], index) + problems
        return sail, problems or list(self.check_sail(sail, index))

    def rate(self, raw: Mapping[str, Any], edition: Edition, season: int) -> Rating:
        return self.compute(self.read(raw, season), edition, season)
