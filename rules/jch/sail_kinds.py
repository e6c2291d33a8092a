"""The kinds of sail of C.10, and what is measured on each."""

from typing import Any

from rules.core.fields import Choice, Field, Group, Section, metres, text
from rules.core.figures import Tape
from rules.core.messages import _
from rules.jch.choices import MASTS

_LUFF, _LEECH, _FOOT, _HEAD = _("Luff"), _("Leech"), _("Foot"), _("Head")
_HELP = {
    _LUFF: _("Along the forward edge."),
    _LEECH: _("Along the after edge."),
    _FOOT: _("Along the bottom edge, from tack to clew."),
    _HEAD: _("Along the top edge."),
}
_ACROSS = _("From the middle of the luff to the middle of the leech.")
_DIAGONAL = _("From the top of the luff to the clew.")
_MAST = Field("mast", _("Mast"), "choice", choices=MASTS, required=False, default="main")
_SETS = tuple(Choice(label, label) for label in "ABC")


def _edge(key: str, label: str, figure: str, path: str, **more: Any) -> Field:
    return metres(key, label, Tape(figure, path), **{"help": _HELP.get(label, ""), **more})


def _optional(*fields: Field) -> Group:
    return Group(_("Optional widths"), fields, _("They are not rated. We check them against the limits."), folded=True)


def _width(key: str, label: str, figure: str, path: str, **more: Any) -> Field:
    return _edge(key, label, figure, path, low=0.01, required=False, role="descriptive", **more)


def _triangular(figure: str, clew: str, middle: str, **more: Any) -> tuple[tuple[Field, ...], Group]:
    return (
        _edge("hlu", _LUFF, figure, "M62 8L138 96"),
        _edge("hlp", _("Clew to luff"), figure, f"M{clew}L93 44", help=_("The shortest line from clew to luff.")),
    ), _optional(
        _width("hf", _FOOT, figure, f"M138 96L{clew}", **more),
        _width("hmw", _("Half width"), figure, middle, help=_ACROSS, **more),
    )


_JIB, _JIB_WIDTHS = _triangular("headsail", "42 88", "M100 52L52 48")
_GENNAKER, _GENNAKER_WIDTHS = _triangular("gennaker", "34 84", "M100 52L42 44", may_be_unknown=True)
_ASYMMETRIC = Group("", (
    _edge("alu", _LUFF, "asymmetric", "M70 8Q140 36 126 100"),
    _edge("ale", _LEECH, "asymmetric", "M70 8Q18 42 36 88"),
    _edge("asf", _FOOT, "asymmetric", "M36 88L126 100"),
    _edge("amg", _("Half width"), "asymmetric", "M36 45L119 45", help=_ACROSS),
))  # fmt: skip
_DOWNWIND = _("Its half width is over 75 per cent of its foot. She may carry three spinnakers at most.")
_TO_LUFF = _("From that point of the leech, the shortest line to the luff.")

LABEL = text("label", _("Name of the sail"), high=40)


def _named(kind: Section) -> Section:
    return Section(kind.key, kind.label, (*kind.groups, Group("", (LABEL,))), kind.help)


KINDS = {kind.key: _named(kind) for kind in (
    Section("bermudan", _("Bermudan sail"), (
        Group("", (
            _MAST,
            _edge("p", _("Hoist"), "bermudan", "M121 10L121 95", help=_("Along the mast, between its limit marks.")),
            _edge("e", _("Foot along the boom"), "bermudan", "M112 102L40 102",
                  help=_("From the aft face of the mast to the limit mark on the boom.")),
        )),
        _optional(
            _width("mhw", _("Half width"), "bermudan", "M69 46L112 46", help=_TO_LUFF),
            _width("mtw", _("Three-quarter width"), "bermudan", "M89 27L112 27", help=_TO_LUFF),
            _width("muw", _("Seven-eighths width"), "bermudan", "M100 18L112 18", help=_TO_LUFF),
            _width("mhb", _("Top width"), "bermudan", "M106 11L114 11", help=_HELP[_HEAD]),
        ),
    )),
    Section("gaff", _("Gaff or gunter sail"), (Group("", (
        _MAST,
        _edge("mau", _LUFF, "gaff", "M112 42L112 94"),
        _edge("mah", _HEAD, "gaff", "M112 42L64 10"),
        _edge("mae", _LEECH, "gaff", "M64 10L34 94"),
        _edge("maf", _FOOT, "gaff", "M112 94L34 94"),
        _edge("mad", _("Diagonal"), "gaff", "M112 42L34 94", help=_DIAGONAL),
    )),)),
    Section("three_sided", _("Wishbone or lateen sail"), (Group("", (
        _MAST,
        _edge("luff", _LUFF, "topsail", "M112 8L112 80", symbol="", help=_("Along the mast, or along the yard.")),
        _edge("leech", _LEECH, "topsail", "M112 8L48 50", symbol=""),
        _edge("foot", _FOOT, "topsail", "M112 80L48 50", symbol=""),
    )),), _("Measure its three sides in straight lines. It counts as the mainsail of its mast.")),
    Section("topsail", _("Topsail"), (Group("", (
        _MAST,
        _edge("fu", _LUFF, "topsail", "M112 8L112 80"),
        _edge("fe", _HEAD, "topsail", "M112 8L48 50"),
        _edge("ff", _FOOT, "topsail", "M112 80L48 50"),
    )),)),
    Section("headsail", _("Headsail"), (
        Group("", (
            *_JIB,
            text("set", _("Flown with other headsails"), role="rated", high=20, choices=_SETS,
                 on_paper=_("in set %(value)s"),
                 help=_("Give the same letter to headsails that are set together, such as jib and staysail.")),
            Field("battens", _("It has battens"), "yes_no", required=False, default=False, on_paper=_("battened")),
        )),
        _JIB_WIDTHS,
    ), _("A jib, genoa, staysail or flying jib, set on a stay. Its half width is under 55 per cent of its foot.")),
    Section("gennaker", _("Gennaker"), (Group("", (*_GENNAKER, *_GENNAKER_WIDTHS.fields)),),
            _("A reaching sail whose half width is 55 to 75 per cent of its foot.")),
    Section("fisherman", _("Fisherman"), (Group("", (
        _MAST,
        _edge("fiu", _LUFF, "fisherman", "M114 24L114 62"),
        _edge("fih", _HEAD, "fisherman", "M114 24L46 10"),
        _edge("fie", _LEECH, "fisherman", "M46 10L52 88"),
        _edge("fif", _FOOT, "fisherman", "M114 62L52 88"),
        _edge("fid", _("Diagonal"), "fisherman", "M114 24L52 88", help=_DIAGONAL),
    )),)),
    Section("mizzen_staysail", _("Mizzen staysail"), (_ASYMMETRIC,)),
    Section("symmetric_spinnaker", _("Symmetric spinnaker"), (Group("", (
        _edge("sl", _LEECH, "spinnaker", "M80 8Q18 40 42 98", help=_("Along the longer of the two sides.")),
        _edge("sfl", _FOOT, "spinnaker", "M42 98L118 98"),
        _edge("shw", _("Half width"), "spinnaker", "M39 47L121 47", help=_ACROSS),
    )),), _DOWNWIND),
    Section("asymmetric_spinnaker", _("Asymmetric spinnaker"), (_ASYMMETRIC,), _DOWNWIND),
    Section("special", _("Special sail"), (Group("", (
        Field("area", _("Area"), unit="m²", low=0.1, high=3000,
              tape=Tape("gennaker", "M62 8L138 96L34 84Q36 42 62 8")),
    )),), _("A big-boy, tall-boy or spinnaker staysail. It is listed, but not rated.")),
)}  # fmt: skip
