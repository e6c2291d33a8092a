"""Each rig's usual sails, under the names that sailors give them, and a picture of each rig and hull."""

from rules.core.drawing.paint import with_sails_of
from rules.core.fields import Data
from rules.core.hulls import Hull, Shape
from rules.core.looks import USUAL, Looks
from rules.core.messages import _
from rules.jch import choices, sketch

_MAINS = {"main": _("Mainsail"), "fore": _("Foresail"), "mizzen": _("Mizzen")}
_JIB, _STAYSAIL, _FLYING_JIB, _GENOA = _("Jib"), _("Staysail"), _("Flying jib"), _("Genoa")
_TOPSAIL, _SPINNAKER = _("Topsail"), _("Spinnaker")
_TOPSAILS = {"main": _TOPSAIL, "fore": _("Fore topsail"), "mizzen": _("Mizzen topsail")}
SAIL_NAMES = (*_MAINS.values(), _JIB, _STAYSAIL, _FLYING_JIB, _GENOA, _TOPSAIL, _SPINNAKER)
_TOGETHER = "A"


def _headsail(label: str, is_together: bool) -> Data:
    return {"kind": "headsail", "label": label, **({"set": _TOGETHER} if is_together else {})}


def _has_two_headsails(rig: str) -> bool:
    is_old_style = not rig.startswith("bermudan") and not rig.endswith("sloop")
    return rig.endswith(("cutter", "schooner")) or (is_old_style and rig != choices.UNLISTED_RIG.value)


def usual_sails(rig: str) -> list[Data]:
    kind = "bermudan" if rig.startswith(("bermudan", "wishbone", "unlisted")) else "gaff"
    masts = ("main",) if rig == choices.UNLISTED_RIG.value else choices.masts_of(rig)
    wishbone = {"wishbone_ketch": "main", "wishbone_schooner": "fore"}.get(rig)
    sails = [{"kind": "three_sided" if m == wishbone else kind, "mast": m, "label": _MAINS[m]} for m in masts]
    if rig.endswith("catboat"):
        return sails
    if _has_two_headsails(rig):
        sails += [_headsail(_JIB, True), _headsail(_STAYSAIL, True)]
    else:
        sails.append(_headsail(_GENOA if kind == "bermudan" else _JIB, False))
    if kind == "bermudan":
        return [*sails, {"kind": "symmetric_spinnaker", "label": _SPINNAKER}]
    return sails if rig.startswith("gunter") else [*sails, {"kind": "topsail", "mast": "main", "label": _TOPSAIL}]


def usual_name(sail: Data) -> str:
    mast = sail.get("mast", "main")
    if sail["kind"] in choices.MAINSAILS:
        return _MAINS.get(mast, "")
    return _TOPSAILS.get(mast, "") if sail["kind"] == "topsail" else ""


def headsails_for(rig: str) -> list[Data]:
    together = _has_two_headsails(rig)
    return [_headsail(_GENOA, False), *(_headsail(name, together) for name in (_JIB, _STAYSAIL, _FLYING_JIB))]


def _typical(sail: Data, rig: str) -> Data:
    """That sail on a boat of 11 metres."""
    mizzen = 0.42 if rig.endswith("yawl") else 0.62
    tall = {"fore": 0.82, "mizzen": 0.85 if "three" in rig else mizzen}.get(sail.get("mast", ""), 1)
    wide = tall * (0.62 if "three" in rig or sail.get("mast") == "fore" else 0.85 if rig.endswith("ketch") else 1)
    if sail["kind"] == "gaff":
        luff, head, foot = (4.2, 6.2, 5.4) if rig.startswith("gunter") else (5.6, 4.2, 5.6)
        luff, head, foot = luff * tall, head * (tall if rig.startswith("gunter") else wide), foot * wide
        out, up = (0.2, 0.98) if rig.startswith("gunter") else (0.68, 0.733)
        leech = ((foot - head * out) ** 2 + (luff + head * up - foot * 0.06) ** 2) ** 0.5
        diagonal = (foot**2 + (luff - foot * 0.06) ** 2) ** 0.5
        return {**sail, "mau": luff, "mah": head, "maf": foot, "mae": leech, "mad": diagonal}
    is_tall = rig.startswith(("bermudan", "wishbone"))
    luff = (10.6 if is_tall else 7.6) * (0.85 if rig.endswith("schooner") else 1)
    inner = sail.get("label") == _STAYSAIL
    return {
        **sail,
        "p": 11.4 * tall,
        "e": (7.5 if rig.endswith("catboat") else 4.7) * wide,
        "luff": 10.5 * tall,
        "foot": 7.4 * tall,
        "leech": 5.2 * tall,
        "fu": 5.2,
        "ff": 3.5 if rig.endswith("ketch") else 4.1,
        "fe": 3.7 if rig.endswith("ketch") else 3.5,
        "hlu": luff * (0.74 if inner else 1.06),
        "hlp": 2.5 if "set" in sail else 3.4,
    }


def rig_picture(rig: str) -> list[Shape]:
    is_bermudan = rig.startswith(("bermudan", "wishbone"))
    if is_bermudan:
        hull = Hull(11, 8.2, 1.6, 0.75, "long")
    else:
        hull = Hull(11, 9.2, 1.6, 0.85, "straight", stern_share=0.86, stem="straight")
    sails = [_typical(sail, rig) for sail in usual_sails(rig) if sail["kind"] not in choices.DOWNWIND_SAILS]
    return hull.shapes() + with_sails_of("cream", sketch.sail_plan(hull, rig, sails))


def hull_picture(hull_type: str) -> list[Shape]:
    board = {"ballasted_centreboard": 0.9, "integrated_ballast_centreboard": 0.5}.get(hull_type)
    draught = {"te_up": board, "te_down": 1.9} if board else {"te": 1.15 if hull_type == "twin_keel" else 1.65}
    lwl = {"traditional": 8.6, "classic_1": 7.4, "classic_2": 6.9}.get(hull_type, 7.8)
    return sketch.hull_of({"hull_type": hull_type, "lh": 10, "lwl": lwl, **draught}, Looks(hull="navy")).shapes()


def draft_picture(data: Data, looks: Looks = USUAL) -> list[Shape]:
    """Her hull under bare spars until a sail is whole. What is not yet known of her hull is drawn as is usual."""
    rig, sails = data.get("rig", ""), data.get("sails", [])
    if not sails and "lh" not in data:
        return []
    hull_type = data["hull_type"] if data.get("hull_type") in sketch.HULL_TYPES else "classic_1"
    length = data.get("lh") or _length_to_carry(sails)
    usual = {"lh": length, "lwl": length * 0.78}
    if "te_up" not in data:
        usual["te"] = 0.4 + length * 0.12
    return sketch.sketch({**usual, **data, "hull_type": hull_type, "rig": rig, "sails": sails}, looks)


def _length_to_carry(sails: list[Data]) -> float:
    """The length of a hull on which the largest of these sails would look right."""
    hulls_per_edge = {"p": 0.92, "e": 2.3, "maf": 1.8, "luff": 1, "hlu": 0.95, "fu": 1.8, "sl": 0.95, "alu": 0.9}
    return float(max(5, *(sail.get(edge, 0) * ratio for sail in sails for edge, ratio in hulls_per_edge.items())))
