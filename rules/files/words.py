"""Everyday words for a rule's choices, in our three languages.

A word that could mean two choices is left out on purpose: "bois", "bipale" and "sloop" must be asked about.
"""

from collections.abc import Iterator
from itertools import product

from rules.core.fields import Field
from rules.core.messages import BadValue
from rules.core.typed import fold, read_yes_or_no

_NO_PROPELLER = (
    "no, non, sans, aucune, aucun, neant, sans helice, pas d'helice, sans moteur, no propeller, no engine, "
    "ninguna, sin, sin helice, sin motor"
)
_FOLDING = "repliable, pliante, pliable, bec de canard, mise en drapeau, orientable, feathering, plegable, abatible"
_THREE_BLADES = (
    "tripale, tripale fixe, 3 pales, 3 pales fixes, trois pales, 3 blade, 3 blades, 3 bladed, three blades, "
    "three bladed, fixed 3 blade, tripala, tripala fija, 3 palas, tres palas"
)
_WORDS: dict[str, dict[object, str]] = {
    "hull_material": {
        "traditional_wood": "bois classique, bois traditionnel, bois massif, borde classique, a clins, clin, "
        "carvel, clinker, planked, planked wood, solid wood, madera clasica, madera tradicional, madera maciza",
        "laminated_wood": "bois moule, moule, lamelle, lamelle colle, bois lamelle, petites lattes, strip planking, "
        "strip planked, cold moulded, cold molded, moulded wood, laminated, madera laminada, madera moldeada",
        "plywood": "contreplaque, cp, cp marine, contreplaque marine, cp epoxy, ply, marine ply, marine plywood, "
        "contrachapado, contrachapado marino",
        "aluminium": "alu, aluminum, aluminio, alliage leger",
        "steel": "acier, fer, tole, iron, acero, hierro",
        "other": "polyester, plastique, stratifie, fibre, fibre de verre, composite, ferrociment, autre, grp, frp, "
        "fibreglass, fiberglass, glassfibre, ferrocement, poliester, fibra, fibra de vidrio, ferrocemento, otro",
    },
    "propeller": {
        "none": _NO_PROPELLER,
        "folding": f"{_FOLDING}, bipale repliable, tripale repliable, helice repliable",
        "feathering": "mise en drapeau, orientable",
        "two_blade_centre": "bipale axiale, bipale centree, bipale fixe axiale, bipale dans l'axe, 2 pales axiale, "
        "bipale axe, bipale fixe axe, 2 pales axe, 2 blades centre, two blade centreline, bipala en crujia, "
        "2 blade centre, 2 blade center, 2 blade centreline, bipala centrada",
        "two_blade_offset": "bipale desaxee, bipale decentree, bipale excentree, bipale laterale, 2 pales desaxee, "
        "2 blade offset, 2 blade off centre, bipala descentrada",
        "two_blade_solid": "bipale, bipale fixe, 2 pales, 2 blade, 2 blades, two blades, bipala, 2 palas",
        "three_blade": _THREE_BLADES,
        "three_blade_solid": _THREE_BLADES,
        "other": "autre, otra, otro",
    },
    "hull_type": {
        "traditional": "traditionnel, traditionnelle, tradicional",
        **{f"classic_{n}": f"classique {n}, clasico {n}, clasica {n}" for n in (1, 2, 3)},
        **{f"modern_{n}": f"moderne {n}, moderno {n}, moderna {n}" for n in (1, 2)},
        "twin_keel": "biquille, bilge keel, bilge keels, doble quilla",
        "ballasted_centreboard": "deriveur leste, keel centreboard, keel centerboard",
        "integrated_ballast_centreboard": "deriveur integral, orza integral",
    },
    "sail_material": {
        1: "type 1, tipo 1, coton, lin, chanvre, cotton, linen, flax, hemp, algodon, lino",
        2: "type 2, tipo 2, dacron, tergal, polyester, terylene, hydranet, dyneema, poliester",
        3: "type 3, tipo 3, kevlar, aramide, aramid, carbone, carbon, carbono, membrane, membrana, 3dl, technora",
    },
    "winches": {
        "yes": "avec winch, avec winchs, winchs, winches, with winches, con winches",
        "no": "sans winch, sans winchs, pas de winch, no winch, no winches, without winches, sin winches, ninguno",
    },
    "battens": {"yes": "latte, lattee, lattes, battened, con sables", "no": "non latte, sans lattes, sin sables"},
    "performance_class": {n: f"classe {n}, class {n}, clase {n}" for n in (1, 2, 3, 4)},
    "owner_language": {"fr": "fra, fre", "en": "eng, gb, uk", "es": "esp, spa, castellano"},
    "mast": {
        "main": "grand mat, grand, principal, mayor, palo mayor",
        "mizzen": "artimon, tape cul, mesana",
        "fore": "misaine, trinquete",
    },
}
_CUTS = {
    "bermudan": "bermudan, bermudian, bermuda, bermudien, bermudienne, marconi, bermudiano, bermudiana",
    "jib_headed": "bermudan, bermudien, bermudienne, marconi, bermudiano, bermudiana",
    "gaff": "gaff, gaff rigged, aurique, a corne, franc, franche, cangreja, de cangreja",
    "gunter": "gunter, houari, guaira",
}
_RIGS = {
    "sloop": "sloop, sloup, balandro, balandra",
    "cutter": "cutter, cotre, cuter",
    "yawl": "yawl, yol, yola",
    "ketch": "ketch, queche",
    "schooner": "schooner, goelette, goleta",
    "catboat": "catboat, cat",
}


def _rig_words(value: str) -> Iterator[str]:
    # The JCH's row for every gaff schooner is the one that its English text calls a topsail schooner.
    cut, _mark, rig = ("gaff_schooner" if value == "topsail_schooner" else value).rpartition("_")
    if cut in _CUTS and rig in _RIGS:
        for a, b in product(_CUTS[cut].split(", "), _RIGS[rig].split(", ")):
            yield from (a + b, b + a)
    if value == "topsail_schooner":
        yield from ("goelette a hunier", "goelette a huniers", "goleta de velacho", "goleta de gavia")


def everyday_words(spec: Field) -> dict[str, object]:
    """Folded word → choice."""
    listed = _WORDS.get(spec.key, {})
    if spec.kind == "yes_no":
        return {fold(word): answer for answer, words in listed.items() for word in words.split(", ")}
    return {
        fold(word): choice.value
        for choice in spec.choices
        for word in (_rig_words(str(choice.value)) if spec.key == "rig" else listed.get(choice.value, "").split(", "))
        if word
    }


def opposite(cell: object, value: object) -> object:
    """A cell's `value` under a heading such as "Sans winch". One that says "sans" or "avec" itself means just that."""
    if value != cell or fold(str(cell)) in ("sans", "avec", "without", "with", "sin", "con"):
        return value
    try:
        return not read_yes_or_no(value)
    except BadValue:
        return value
