"""The criteria of D.2.1.7 as questions, asked only while they can still change her class."""

from collections.abc import Sequence
from itertools import product

from rules.core.fields import Data
from rules.core.guiding import Answer, Question
from rules.core.messages import _
from rules.jch import choices
from rules.jch.classes import named_class


def _one_of(key: str, label: str, otherwise: str, **answers: str) -> Question:
    none = dict.fromkeys(answers, False)
    listed = {name: Answer(text, {**none, name: True}) for name, text in answers.items()}
    return Question(key, label, {**listed, "no": Answer(otherwise, none)})


def _yes_or_no(key: str, label: str) -> Question:
    return _one_of(key, label, _("No"), **{key: _("Yes")})


QUESTIONS = (
    _one_of(
        "purpose",
        _("What was she designed for?"),
        _("None of these: for both cruising and racing"),
        one_design=_("Racing as a one-design, with its own class rules"),
        offshore_rule_design=_("Racing under an offshore rule alone, such as RORC or IOR"),
        optimised=_("Cruising and racing, and she has since been optimised, for instance by lightening her"),
        designed_for_racing=_("Coastal or offshore racing"),
        pure_cruiser=_("Cruising or work alone, and she has never been modified for speed"),
    ),
    _one_of(
        "waters",
        _("Where can she sail?"),
        _("In the open sea"),
        dayboat=_("In sheltered water: she is a dayboat, with no self-draining cockpit"),
        inshore_only=_("No more than 6 miles from shelter"),
    ),
    _yes_or_no("fractional_sloop", _("Is her rig fractional, with the forestay well below the masthead?")),
    _yes_or_no("no_pulpits", _("Was she designed with no pulpits or stanchions?")),
    _yes_or_no("simple_interior", _("Is her interior simpler than usual for her size and time, with no fixed toilet?")),
    _yes_or_no("small_series", _("Is she a one-off, or one of fewer than 10?")),
    _yes_or_no("flush_deck", _("Has she a flush deck, with no coachroof?")),
)


def settled_by_rig(data: Data) -> Data:
    rig = data.get("rig")
    if rig in (None, "bermudan_sloop", choices.UNLISTED_RIG.value):
        return {}
    return {"fractional_sloop": rig in ("gaff_sloop", "gunter_sloop")}


def racing_class_and_why(data: Data) -> tuple[int | None, str]:
    """Class 1 or 2 by the criteria of D.2.1.7.1 and D.2.1.7.2, or None if she meets neither."""

    def met(*keys: str) -> int:
        return sum(bool(data.get(key)) for key in keys)

    has_keel = data.get("hull_type") not in choices.CENTREBOARDERS
    shared = has_keel + met("fractional_sloop", "no_pulpits", "simple_interior")
    after_1950 = (data.get("design_year") or data.get("build_year", 0) - 1) > 1950
    if shared + met("dayboat") >= 4:
        return 1, _(
            "She is in class 1, as a racing dayboat. She has at least four of these five: a dayboat’s layout, "
            "a fixed keel, a sloop’s fractional, gaff or gunter rig, no pulpits, and a simple interior (D.2.1.7.1)."
        )
    if met("offshore_rule_design", "optimised", "one_design"):
        return 2, _("She is in class 2, as a racer, because she was designed or optimised for racing (D.2.1.7.2).")
    if met("designed_for_racing") and after_1950 + met("small_series", "simple_interior", "flush_deck") >= 3:
        return 2, _(
            "She is in class 2, as a racer. She was designed for racing, and has at least three of these four: "
            "a design after 1950, a small series, a simple interior, and a flush deck (D.2.1.7.2)."
        )
    if shared + bool(met("inshore_only", "dayboat")) >= 3:
        return 2, _(
            "She is in class 2, as a racer. She has at least three of these five: inshore use, a fixed keel, "
            "a sloop’s fractional, gaff or gunter rig, no pulpits, and a simple interior (D.2.1.7.2)."
        )
    return None, ""


def _can_matter(known: Data, question: Question, later: Sequence[Question]) -> bool:
    def outcome(data: Data) -> int:
        return racing_class_and_why(data)[0] or 3 + bool(data.get("pure_cruiser"))

    for rest in product(*(other.answers.values() for other in later)):
        assumed = {key: value for answer in rest for key, value in answer.sets.items()} | known
        if len({outcome(assumed | answer.sets) for answer in question.answers.values()}) > 1:
            return True
    return False


def questions_for(draft: Data) -> list[Question]:
    """Those that mattered, in order, up to the first that has no answer yet."""
    if named_class(draft.get("series", "")):
        return []
    settled = settled_by_rig(draft)
    known = {key: draft[key] for key in ("hull_type", "design_year", "build_year") if key in draft} | settled
    left, asked = [question for question in QUESTIONS if not question.keys <= settled.keys()], []
    for position, question in enumerate(left):
        if _can_matter(known, question, left[position + 1 :]):
            asked.append(question)
            if (answer := question.answer_in(draft)) is None:
                break
            known |= question.answers[answer].sets
    return asked
