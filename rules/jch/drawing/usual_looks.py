"""How a boat of her type, material, age and rig most often looks. Her name plays no part."""

from rules.core.fields import Data
from rules.core.looks import Looks
from rules.jch.choices import FIN_KEELS

_WOODS = ("traditional_wood", "laminated_wood")
_BY_MATERIAL = {"steel": "navy", "aluminium": "grey", "plywood": "red"}


def looks_of(data: Data, chosen: Looks) -> Looks:
    """What her owner chose, and what is usual for the rest."""
    return Looks(
        hull=chosen.hull or _hull_colour(data),
        sails=chosen.sails or _sail_colour(data),
        stem=chosen.stem or _stem(data),
        stern=chosen.stern or _stern(data),
    )


def is_dayboat(data: Data) -> bool:
    return bool(data.get("dayboat")) or data.get("performance_class") == 1


def _year(data: Data) -> int:
    return int(data.get("design_year") or data.get("build_year") or 1955)


def _is_gaffer(data: Data) -> bool:
    return str(data.get("rig", "")).startswith(("gaff", "gunter", "topsail"))


def _overhangs(data: Data) -> float:
    """As a share of her length."""
    return float(1 - data["lwl"] / data["lh"])


def _hull_colour(data: Data) -> str:
    material = data.get("hull_material", "traditional_wood")
    if material in _BY_MATERIAL:
        return _BY_MATERIAL[material]
    if material not in _WOODS:
        if _is_gaffer(data):
            return "green" if _year(data) < 1990 else "navy"
        return "blue" if _year(data) < 1970 else "white"
    if is_dayboat(data):
        return "varnished"
    if data["hull_type"] == "traditional":
        if _year(data) < 1930 or str(data.get("rig")).endswith("schooner"):
            return "black"
        return "green" if _is_gaffer(data) else "cream"
    return "navy" if str(data.get("rig")).endswith(("yawl", "ketch")) else "white"


def _sail_colour(data: Data) -> str:
    if _is_gaffer(data) and data["hull_type"] not in ("classic_1", "classic_2"):
        if str(data["rig"]).endswith("schooner"):
            return "cream"
        return "ochre" if _year(data) < 1930 else "tan"
    return "cream" if _is_gaffer(data) or _year(data) < 1958 or data.get("sail_material") == 1 else "white"


def _stem(data: Data) -> str:
    if str(data.get("rig")).endswith("schooner") and _overhangs(data) > 0.12:
        return "clipper"
    is_working_boat = data["hull_type"] == "traditional" and _overhangs(data) < 0.19
    is_modern = data["hull_type"] in FIN_KEELS - {"classic_3"}
    return "straight" if is_working_boat or is_modern or _overhangs(data) < 0.1 else "spoon"


def _stern(data: Data) -> str:
    room_for_a_counter = 0.135 if data["hull_type"] == "traditional" else 0.19
    return "counter" if _overhangs(data) > room_for_a_counter else "transom"
