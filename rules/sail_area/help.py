"""How a sail is measured, in our words, so that a measurer needs no other paper."""

from rules.core.messages import _

GENERAL = (
    _(
        "Count all that drives her: sails, spars, wings and flaps, a headsail’s luff spar included (1.1, 2.1). "
        "A soft sail is one that can be rolled or folded (1.4)."
    ),
    _(
        "Divide an unusual rig as you judge best. One that takes its shape only when rigged may be measured set up "
        "for sailing. Write down the method that you used (1.2)."
    ),
    _(
        "A soft sail is a main triangle, with a part for each rounded edge. Cut a sail of four or more sides into "
        "triangles first (5). A sail on a stay, or set flying, is measured in the same way (4.1)."
    ),
    _(
        "A sail is a spinnaker if it is set ahead of the mast, on the other side from the mainsail, and tacked near "
        "the end of a pole on the mast, to windward of the forestay (6.1)."
    ),
)
TRIANGLE = _(
    "Peg the sail out flat with its battens in, just tight enough to lose its wrinkles, and do not move it again "
    "(3.2 i). Pin the head and the clew. With bands, pin the third corner at the distance between the mast’s bands "
    "from the head, and at the distance from mast to boom band from the clew (3.1, 3.2 ii). With no bands, pin the "
    "tack (3.3). With no boom, or one shorter than the foot, take the foot with the sail set. Run a thread round the "
    "pins. Where the sail falls short of the triangle’s corner at the tack, take nothing away (3.2 viii). Take in "
    "headboard, tabling and projecting battens, but not ropes inside a spar or outside cringles (1.5). Pull a wire "
    "luff straight (4.2)."
)
BY_HEIGHT = _(
    "Lay the sail out as for a triangle by three sides. The height is the shortest way from the third corner to the "
    "thread along the base (3.2 iii). Take nothing away at the tack (3.2 viii)."
)
ROUND = _(
    "For an edge that is one fair curve. On a mast, take the offset from the thread to where the sail leaves the "
    "mast’s after side (3.2 iv). A foot is taken likewise if it lies flat; otherwise use a foot shelf (3.2 vi)."
)
LEECH = _(
    "Take the offsets from the straight line between head and clew. Divide a leech that is not one fair curve into "
    "trapeziums, triangles and segments instead (3.2 v)."
)
HEADSAIL_LEECH = _(
    "For a sail that is not set on a spar, if its leech is fair and the offset is at most a twentieth of it (4.1)."
)
SHELF = _(
    "For a foot too full to lie flat. Take both distances where it is fullest, up to the same point on the flat "
    "cloth (3.2 vii)."
)
SPAR = _(
    "Measure what stands above the sheerline (2.1). A half girth is half the way right round, fairings included (2.2). "
    "Where the section varies, use Simpson’s rule for a fair profile, and trapeziums for any other (2.3). "
    "Take a jointed wing over all its sections, set so that the girth is greatest, often at full camber (2.4)."
)
SUPPORTING_SPAR = _(
    "Such as a bipod, or the boom of a loose-footed sail. It counts only if it is more than one and a half times as "
    "deep as it is wide (2.5)."
)
BOOM = _("Take its whole length, and its mean depth from top to bottom (2.6).")
HOLE = _("A hole is taken away only if it is more than 50 mm across (1.6).")
END_PLATE = _(
    "Of an end plate, take the side that faces the sail, and of a fence one side. With the boat upright, give the "
    "greatest angle that it can take athwartships (1.3)."
)
