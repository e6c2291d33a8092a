"""What the guided form works out, offers and asks its user to attest."""

from math import sqrt

from rules.core.fields import Data
from rules.core.messages import Message, _
from rules.core.numbers import exceeds
from rules.jch import choices
from rules.jch.areas import Constants
from rules.jch.class_questions import racing_class_and_why, settled_by_rig
from rules.jch.classes import named_class
from rules.jch.declaration import HULL


def hull_by_keel_length(keel_length: float, draught: float, k: Constants) -> str:
    """C.7.2."""
    return next(
        (hull for hull in ("classic_3", "modern_1") if exceeds(keel_length, k[f"keel.{hull}"] * draught)), "modern_2"
    )


def racing_class(data: Data) -> int | None:
    return racing_class_and_why(data)[0]


def class_and_why(data: Data, documents: frozenset[str]) -> tuple[int, Message]:
    if named := named_class(data.get("series", "")):
        return named, Message(_("She is in class %(number)s, where the rule puts her series (D.2.1.7)."), number=named)
    number, why = racing_class_and_why(settled_by_rig(data) | data)
    if number is not None:
        return number, Message(why)
    if not data.get("pure_cruiser"):
        why = _("She is in class 3, as a cruiser-racer, because no answer puts her in another class (D.2.1.7.3).")
        return 3, Message(why)
    if "history" not in documents:
        return 3, Message(_("Class 4 needs a historical document. Until one is attached, she is class 3."))
    why = _(
        "She is in class 4, as a pure cruiser. She was designed for cruising alone, "
        "and a document is attached (D.2.1.7.4)."
    )
    return 4, Message(why)


def propose(draft: Data, documents: frozenset[str], k: Constants) -> tuple[Data, list[Message]]:
    data, reasons = dict(draft), []
    if data.get("hull_type") == choices.UNKNOWN_HULL.value:
        tested = "lq" in data and "te" in data
        data["hull_type"] = hull_by_keel_length(data["lq"], data["te"], k) if tested else "modern_2"
        name = Message(HULL.fields["hull_type"].choice_label(data["hull_type"]))
        hint = _("The keel length test gives %(type)s.") if tested else _("With nothing to go on, we propose %(type)s.")
        reasons.append(Message(hint, type=name))
    if not documents & {"plan", "photo"}:
        reasons.append(Message(_("No hull plan or photo is attached. Without one, the council may rate her Modern 2.")))
    if "performance_class" not in data:
        data = settled_by_rig(data) | data
        data["performance_class"] = class_and_why(data, documents)[0]
        if data["performance_class"] == 3 and data.get("pure_cruiser"):
            reasons.append(class_and_why(data, documents)[1])
    return data, reasons


def sails_for(rig: str | None) -> list[Data]:
    masts = choices.masts_of(rig)
    bermudan = str(rig).startswith("bermudan")
    offered: list[Data] = []
    for mast in masts:
        # A gaff yawl's mizzen is often Bermudan, and the other way round; the mainsail names the rig.
        if not bermudan or mast != "main":
            offered += [{"kind": "gaff", "mast": mast}, {"kind": "topsail", "mast": mast}]
        if mast != "main" or not str(rig).startswith(("gaff", "gunter")):
            offered.append({"kind": "bermudan", "mast": mast})
        offered.append({"kind": "three_sided", "mast": mast})
    if rig != "bermudan_catboat":
        offered += [{"kind": "headsail"}, {"kind": "gennaker"}]
    if len(masts) > 1:
        offered.append({"kind": "mizzen_staysail"})
        offered += [
            {"kind": "fisherman", "mast": mast} for mast in masts if mast != ("mizzen" if "mizzen" in masts else "main")
        ]
    return offered + [{"kind": kind} for kind in (*choices.DOWNWIND_SAILS, "special")]


def attestations(data: Data, k: Constants) -> dict[str, Message]:
    asked = {
        "fittings": Message(_("No fitting has been removed to lighten her (C.5.2).")),
        "bowsprit": Message(
            _("If she has a bowsprit, it is in her original design and cannot swing sideways (C.8.4).")
        ),
    }
    if data.get("propeller", "none") != "none" and "lh" in data:
        hint = _("Her engine and propeller hold at least %(speed)s knots for five minutes (D.2.1.5).")
        asked["propeller"] = Message(hint, speed=round(k["propeller.speed"] * sqrt(data["lh"]), 1))
    if any(sail.get("kind") in choices.DOWNWIND_SAILS for sail in data.get("sails", [])):
        asked["spinnaker"] = Message(
            _("Her spinnakers are sewn from nylon or a like cloth, with no battens (C.10.5.1).")
        )
    return asked
