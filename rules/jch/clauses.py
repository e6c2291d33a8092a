"""The clauses that each question of the declaration rests on."""

from collections.abc import Iterator

from rules.core.fields import Field
from rules.jch.declaration import CRITERIA, SECTIONS
from rules.jch.sail_kinds import KINDS

_OF_A_KEY = {
    "series": "D.1.4",
    "design_year": "C.6.2 D.2.1.6",
    "build_year": "C.6.3 D.2.1.6",
    "rebuild_year": "C.6.3",
    "performance_class": "D.2.1.7",
    "hull_type": "C.6.4 D.1.3 D.2.1.2.1",
    "hull_material": "D.2.1.4",
    "lh": "C.6.1 D.1.1",
    "lwl": "C.6.1 D.1.1",
    "bh": "C.6.1",
    **dict.fromkeys(("te", "te_up", "te_down"), "C.6.1 C.7.1 D.2.1.2.2"),
    "lq": "C.7.2",
    "displacement": "C.5.1",
    **dict.fromkeys(("major_change_design_year", "major_change_launch_year"), "A.12.5.2"),
    "rig": "D.2.1.1",
    "sail_material": "C.10.7 D.2.1.3.1 D.2.1.3.2 D.2.1.3.3",
    "propeller": "D.2.1.5",
    "winches": "D.2.1.3.7",
    "exotic_spars": "D.2.1.3.6",
    "mast_change_year": "C.8.5 D.2.1.3.4",
    "spar_change_year": "C.8.5 D.2.1.3.5",
    "sail_number": "A.8",
    **{spec.key: "D.2.1.7" for spec in CRITERIA},
}
_OF_A_SAIL = {
    "bermudan": {"p": "C.8.1 C.10.2.2", "e": "C.8.2 C.10.2.2"},
    "gaff": {"mau": "C.10.2.3"},
    "three_sided": {"luff": "D.1.2.1"},
    "topsail": {"fu": "C.10.2.4"},
    "headsail": {"hlu": "C.10.3.1", "set": "D.1.2.2", "battens": "D.2.1.3.8"},
    "gennaker": {"hlu": "C.10.4.1"},
    "fisherman": {"fiu": "C.10.4.2"},
    "symmetric_spinnaker": {"sl": "C.10.5.1 C.10.5.2"},
    "asymmetric_spinnaker": {"alu": "C.10.4.3 C.10.5.1 C.10.5.3"},
    "special": {"area": "C.10.5.4"},
}
"""A clause on a whole sail stands by its first figure. A mizzen staysail has an asymmetric spinnaker's fields."""


def cited() -> Iterator[tuple[Field, str]]:
    fields = {key: spec for section in SECTIONS for key, spec in section.fields.items()}
    pairs = [(fields[key], clauses) for key, clauses in _OF_A_KEY.items()]
    pairs += [(KINDS[kind].fields[key], clauses) for kind, of in _OF_A_SAIL.items() for key, clauses in of.items()]
    return ((spec, clause) for spec, clauses in pairs for clause in clauses.split())
