"""How her owner wants her drawn. None of it is rated."""

from dataclasses import dataclass

from rules.core.fields import Choice
from rules.core.messages import _

HULL_COLOURS = (
    Choice("white", _("White")),
    Choice("cream", _("Cream")),
    Choice("varnished", _("Varnished")),
    Choice("grey", _("Pale grey")),
    Choice("blue", _("Light blue")),
    Choice("navy", _("Navy blue")),
    Choice("green", _("Dark green")),
    Choice("red", _("Dark red")),
    Choice("black", _("Black")),
)
SAIL_COLOURS = (
    Choice("white", _("White sails")),
    Choice("cream", _("Cream sails")),
    Choice("ochre", _("Ochre sails")),
    Choice("tan", _("Tanbark sails")),
)
STEMS = (
    Choice("spoon", _("Spoon bow")),
    Choice("straight", _("Straight stem")),
    Choice("clipper", _("Clipper bow")),
)
STERNS = (
    Choice("counter", _("Counter stern")),
    Choice("transom", _("Transom stern")),
    Choice("canoe", _("Canoe stern")),
)


@dataclass(frozen=True)
class Looks:
    """What is left empty is drawn as is usual for her type."""

    hull: str = ""
    sails: str = ""
    stem: str = ""
    stern: str = ""


USUAL = Looks()
