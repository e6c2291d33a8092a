"""What the Off Soundings form measures."""

from typing import Any

from rules.core.fields import IDENTITY, Choice, Field, Group, Section, text
from rules.core.figures import Tape
from rules.core.measuring import MEASURED_ON
from rules.core.messages import _

RIGS = (
    Choice("jib_headed_sloop", _("Jib-headed sloop")),
    Choice("jib_headed_catboat", _("Jib-headed catboat")),
    Choice("jib_headed_yawl", _("Jib-headed yawl")),
    Choice("jib_headed_ketch", _("Jib-headed ketch")),
    Choice("jib_headed_schooner", _("Schooner with a jib-headed mainsail")),
    Choice("staysail_schooner", _("Staysail schooner")),
    Choice("gaff_sloop", _("Gaff sloop")),
    Choice("gaff_catboat", _("Gaff catboat")),
    Choice("gaff_yawl", _("Gaff yawl")),
    Choice("gaff_ketch", _("Gaff ketch")),
    Choice("gaff_schooner", _("Schooner with a gaff mainsail")),
    Choice("gaff_main_yawl", _("Yawl with a gaff mainsail and a jib-headed mizzen")),
    Choice("gaff_main_ketch", _("Ketch with a gaff mainsail and a jib-headed mizzen")),
    Choice("gaff_mizzen_yawl", _("Yawl with a jib-headed mainsail and a gaff mizzen")),
    Choice("gaff_mizzen_ketch", _("Ketch with a jib-headed mainsail and a gaff mizzen")),
)
PROPELLERS = (
    Choice("none", _("No fixed propeller")),
    Choice("feathering", _("Feathering")),
    Choice("two_blade_solid", _("Two solid blades")),
    Choice("three_blade_solid", _("Three solid blades")),
)
_ALL = frozenset(str(rig.value) for rig in RIGS)
_WITH_MIZZEN = frozenset(rig for rig in _ALL if rig.endswith(("yawl", "ketch")))
_GAFF_MAIN = frozenset(rig for rig in _ALL if rig.startswith("gaff") and "mizzen" not in rig)
EITHER_MAINSAIL = "staysail_schooner"
_GAFF_MIZZEN = frozenset(rig for rig in _WITH_MIZZEN if rig.startswith("gaff") and "main" not in rig)
_WITH_HEADSAILS = frozenset(rig for rig in _ALL if not rig.endswith("catboat"))
SLOOPS = frozenset(rig for rig in _ALL if rig.endswith("sloop"))
_SCHOONERS = frozenset(rig for rig in _ALL if rig.endswith("schooner"))


def _feet(key: str, label: str, tape: str, rigs: frozenset[str] | None = None, **more: Any) -> Field:
    options = {"symbol": key.upper(), "unit": "ft", "low": 1, "high": 200, "when": rigs and ("rig", rigs), **more}
    return Field(key, label, tape=Tape(*tape.split(" ", 1)), **options)


def _area(key: str, label: str, tape: str, rigs: frozenset[str], **more: Any) -> Field:
    about = _("Its true area. A sail-area worksheet can supply it, in the documents step.")
    return _feet(key, label, tape, rigs, symbol="", unit="ft²", high=10_000, from_worksheet=True, help=about, **more)


_GAFF = "gaff M112 42L64 10L34 94L112 94L112 43"
# A staysail schooner may have either kind of mainsail, so the rule's own check asks for these.
_BY_HER_RIG = {"required": False, "can_wait": True}
SECTIONS = (
    Section("boat", _("Boat"), (Group("", (
        *IDENTITY,
        Field("build_year", _("Year built"), "year", required=False, role="descriptive"),
        text("description", _("Description: hull form, displacement, accommodation"), high=300),
        Field("rig", _("Rig"), "choice", choices=RIGS),
        Field("propeller", _("Propeller"), "choice", choices=PROPELLERS),
        MEASURED_ON,
    )),)),
    Section("hull", _("Hull"), (Group("", (
        _feet("loa", _("Length overall"), "hull M12 22L150 22", low=10),
        _feet("ohf", _("Bow overhang at the waterline"), "hull M128 58L150 58", low=0, high=60),
        _feet("oha", _("Stern overhang at the waterline"), "hull M12 58L38 58", low=0, high=60),
        _feet("beam", _("Maximum beam"), "section M30 30L130 30", symbol="", high=50),
    )),), _("Type feet like 32.5 or 32' 6\".")),
    Section("sail_plan", _("Sail plan"), (Group("", (
        _feet("p", _("Mainsail luff"), "sloop M82 8L82 85", _ALL - _GAFF_MAIN, **_BY_HER_RIG),
        _feet("b", _("Mainsail foot"), "sloop M86 80L36 80", _ALL - _GAFF_MAIN, **_BY_HER_RIG),
        _area("main_area", _("Measured area of the gaff mainsail"), _GAFF, _GAFF_MAIN | {EITHER_MAINSAIL},
              **_BY_HER_RIG),
        _area("mule_area", _("Measured area of the mule"), "ketch M98 8L48 36L60 70", _WITH_MIZZEN, required=False),
        _feet("p2", _("Fore triangle height"), "sloop M93 24L93 96", _WITH_HEADSAILS,
              required=False, can_wait=True,
              help=_("Up the forward face of the mast, from the deck’s centreline to the highest of: the headstay, "
                     "and the strop or eye of a headsail or spinnaker halyard block. A cat-ketch leaves it empty.")),
        _feet("j", _("Fore triangle base"), "sloop M90 94L143 93", _WITH_HEADSAILS,
              required=False, can_wait=True,
              help=_("From the forward face of the mast at the deck, to where the foremost stay that can carry a sail "
                     "meets the top of the bowsprit, or of the rail and its cap.")),
        _feet("headsail_luff", _("Largest headsail: luff"), "headsail M62 8L138 96", _WITH_HEADSAILS,
              symbol="", required=False, can_wait=True,
              help=_("Of the largest that she will race with. Along the forward side of the luff rope, between the "
                     "points where leech and foot, carried on, would meet it.")),
        _feet("headsail_lp", _("Largest headsail: clew to luff"), "headsail M42 88L93 44", _WITH_HEADSAILS,
              symbol="", required=False, can_wait=True,
              help=_("The shortest line from the after end of the clew cringle to the forward side of the luff rope.")),
        _feet("msw", _("Greatest width of the spinnaker"), "spinnaker M36 66L124 66", _WITH_HEADSAILS, required=False,
              help=_("Between points of luff and leech equally far from the head, pulled as in a moderate breeze. "
                     "A sailmaker’s signed figure on the head will do.")),
        _feet("mspl", _("Spinnaker pole"), "pole M70 76L130 76", _WITH_HEADSAILS, required=False,
              help=_("Level and square to the boat, from the mast’s centre to the outer end, fittings included.")),
        _feet("b1", _("Distance between the masts"), "schooner M62 92L108 92", _SCHOONERS,
              help=_("At the deck, from the after side of the foremast to the fore side of the mainmast.")),
        _feet("p1", _("Hoist on the foremast"), "schooner M104 22L104 85", _SCHOONERS,
              help=_("Down its after side, from the top of the highest halyard block abaft it to the top of the fore "
                     "boom, with the gooseneck at its lowest.")),
        _feet("p3", _("Hoist on the fore side of the mainmast"), "schooner M66 8L66 85", _SCHOONERS,
              help=_("From the top of the highest halyard block forward of it to the top of the fore boom, level and "
                     "at its lowest. With no fisherman, start level with the highest block abaft the mainmast.")),
        _feet("pz", _("Mizzen luff"), "ketch M49 38L49 85", _WITH_MIZZEN - _GAFF_MIZZEN, symbol="Pz"),
        _feet("bz", _("Mizzen foot"), "ketch M42 80L12 80", _WITH_MIZZEN - _GAFF_MIZZEN, symbol="Bz"),
        _area("mizzen_area", _("Measured area of the gaff mizzen"), _GAFF, _GAFF_MIZZEN),
    )),), _("Type feet like 32.5 or 32' 6\".")),
)  # fmt: skip
