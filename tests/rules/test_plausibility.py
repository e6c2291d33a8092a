"""Each kind of doubt, under each rule: which figure it names, and what it offers."""

import pytest

from rules.catalogue import RULES, rate, report
from rules.core.compare import rated_differences, with_values
from rules.core.messages import Invalid
from rules.core.plausibility import known
from rules.core.plausibility.norms import MOST_SEARCHES
from tests.support.cases import cases, figures, ketch, measured_boat, sloop
from tests.support.slips import slips

JCH = RULES["jch"]
WORKED = cases("off-soundings-worked")[0]["declaration"]
ANNEX = measured_boat("sns15")


def doubted(declaration):
    return [(doubt.sail, doubt.field, dict(doubt.likely)) for doubt in rate(declaration, 2026).doubts]


def codes(declaration):
    return [finding.code for finding in rate(declaration, 2026).findings]


def test_a_doubt_names_the_figure_and_offers_the_likely_one():
    [finding] = report(with_values(figures("jch-36"), {"sails.1.hlu": 1.09}), 2026)["findings"]
    assert finding["message"].startswith("Luff 1.09\u00a0m: did you mean 10.9? ")
    assert (finding["sail"], finding["field"], finding["likely"]) == (1, "hlu", {"sails.1.hlu": 10.9})


@pytest.mark.parametrize(
    ("boat", "typed"),
    [
        (sloop(), {"bh": 1.245}),
        (sloop(), {"te": 0.145}),
        (sloop(), {"sails.0.p": 76}),
        (sloop(), {"sails.0.p": 2.15, "sails.0.e": 7.6}),
        (sloop(), {"sails.1.hlp": 0.362}),
        (sloop(), {"sails.1.hlp": 11.877}),
        (figures("jch-36"), {"lwl": 4.7}),
        (sloop(), {"sails.1.hlu": 22.769, "sails.1.hlp": 11.877}),
        (sloop(), {"sails.2.shw": 2.075}),
        (sloop(), {"sails.2.sfl": 2.2}),
        (sloop(), {"sails.2.sfl": 2.2, "sails.2.shw": 2.075}),
        (ANNEX, {"spinnaker_halyard_height": round(ANNEX["spinnaker_halyard_height"] * 0.1, 4)}),
        (sloop(), {"design_year": 1879}),
        (ketch(), {"sails.4.hlp": 0.296}),
        (WORKED, {"p": 4.5}),
        (WORKED, {"beam": 5.5}),
        (ANNEX, {"beam_deck": 1.287, "beam_waterline": 1.751}),
        (ANNEX, {"mast_depth_head": 560}),
        (ANNEX, {"build_year": 1900}),
    ],
    ids=lambda value: value.get("name", "").partition(" ")[0] or " ".join(value),
)
def test_one_slip_is_one_doubt_whose_offer_puts_her_right(boat, typed):
    rule = RULES[boat.get("rule", "jch")]
    [(_sail, _field, likely)] = doubted(slipped := with_values(boat, typed))
    assert rule.read(with_values(slipped, likely), 2026) == rule.read(boat, 2026)


def test_two_slips_are_two_doubts():
    slipped = with_values(sloop(), {"te": 0.145, "sails.2.sfl": 0.44})
    assert doubted(slipped) == [(None, "te", {"te": 1.45}), (2, "sfl", {"sails.2.sfl": 4.4})]


def test_nothing_is_offered_where_no_slip_explains_it():
    assert doubted(with_values(sloop(), {"te": 2.22})) == [(None, "te", {})]


def test_nothing_is_offered_where_two_slips_explain_it_alike():
    """A draught of 4.15 is 1.45 transposed, or 1.26 in feet."""
    assert doubted(with_values(sloop(), {"te": 4.15})) == [(None, "te", {})]


@pytest.mark.parametrize(
    ("boat", "typed", "code", "against"),
    [
        (sloop(), {"te": 2.4}, "deep_draught", "waterline"),
        (sloop(), {"sails.1.hlu": 10.6}, "too_large.hlu", "Hull length"),
        (sloop(), {"sails.1.hlp": 1.2}, "too_small.hlp", "Hull length"),
        (sloop(), {"sails.2.sl": 11.2}, "too_large.sl", "tallest headsail"),
        (sloop(), {"sails.2.sl": 9, "sails.2.sfl": 7.9, "sails.2.shw": 7}, "too_large.sfl", "Hull length"),
        (ketch(), {"sails.3.hlu": 3.4}, "too_small.hlu", "tallest headsail"),
        (ketch(), {"sails.0.mae": 6.09}, "throat_angle", "luff and head"),
        (ketch(), {"sails.2.ff": 2.1, "sails.2.fu": 4.5}, "too_small.ff", "sail below"),
        (
            ketch(),
            {"sails.1.mau": 2.2, "sails.1.mad": 3.1, "sails.1.mae": 3.6, "sails.1.mah": 1.3},
            "too_small.mau",
            "her mainsail",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_proportion_catches_what_no_other_does(boat, typed, code, against):
    [finding] = report(with_values(boat, typed), 2026)["findings"]
    assert (finding["code"], against in finding["message"]) == (code, True)


def test_nonsense_in_every_sail_is_searched_only_so_far():
    sails = [{"kind": "headsail", "hlu": 6.9, "hlp": 0.3 + index / 100} for index in range(20)]
    found = doubted(sloop(sails=sloop()["sails"] + sails))
    assert len(found) == 20
    assert 0 < sum(bool(likely) for *_where, likely in found) <= MOST_SEARCHES


def test_an_answer_stands_while_its_figures_do():
    def key(boat, typed):
        [doubt] = rate(with_values(boat, typed), 2026).doubts
        return doubt.key

    assert key(sloop(), {"te": 2.4}) == key(sloop(), {"te": 2.4, "sails.1.hlp": 3.5})
    assert key(sloop(), {"te": 2.4}) != key(sloop(), {"te": 4.2})
    assert key(sloop(), {"sails.1.hlp": 0.362}) != key(sloop(), {"sails.1.hlp": 0.363})
    assert key(figures("jch-24"), {}) != key(
        figures("jch-24"), {"sails.0.mae": figures("jch-24")["sails"][0]["mae"] + 1}
    )


def test_an_answer_that_an_office_already_holds_is_still_found():
    [doubt] = rate(figures("jch-24"), 2026).doubts
    assert doubt.answer_in({"tack_angle-2476c339": "Measured twice"}) == "Measured twice"


def test_a_true_oddity_does_not_hide_a_slip_beside_it():
    long_ended = sloop(lwl=4.1, lh=7.1)
    assert [field for _sail, field, _likely in doubted(long_ended)] == ["lwl"]
    assert doubted({**long_ended, "te": 0.145})[1] == (None, "te", {"te": 1.45})


def test_a_doubt_names_the_other_figures_that_its_offer_would_put_right():
    [doubt] = rate(figures("jch-36", lwl=4.7), 2026).doubts
    assert dict(doubt.likely) == {"lwl": 7.4}
    assert "If it is right, check these too: Draught (1.65\u00a0m), Hoist (9.7\u00a0m)." in str(doubt.message)


@pytest.mark.parametrize(
    ("draft", "likely"),
    [
        ({"lh": 10.5, "lwl": 7.6, "bh": 9.51, "te": 1.7}, {"bh": 2.9}),
        ({"lh": 12.07, "lwl": 10.3, "bh": 6.38, "te": 1.9, "hull_type": "classic_1"}, {"bh": 3.68}),
        ({"sails": [{"kind": "bermudan", "mast": "main", "p": 1.11, "e": 3.9}]}, {"sails.0.p": 11.1}),
    ],
)
def test_in_a_draft_the_blame_falls_on_the_one_figure(draft, likely):
    [doubt] = (one for one in JCH.doubts({"rig": "bermudan_sloop", **draft}) if one.field != "sails")
    assert dict(doubt.likely) == likely


def test_no_offer_is_itself_out_of_proportion():
    assert [doubt.likely for doubt in JCH.doubts(JCH.read(sloop(), 2026) | {"lwl": 0.33}) if doubt.likely] == []


def test_no_offer_is_out_of_range():
    """A board up of 0.044 m would fit her, and would be refused."""
    draft = {"lh": 2.4, "lwl": 2.16, "hull_type": "integrated_ballast_centreboard", "te_up": 4.4}
    [doubt] = JCH.doubts(draft)
    assert (doubt.field, ("te_up", 0.044) in doubt.likely) == ("te_up", False)


def test_a_hull_in_feet_leaves_her_sails_in_metres_alone():
    [(_sail, _field, likely)] = doubted(sloop(lh=22.9, lwl=20.2, bh=8.2, te=4.76))
    assert likely == {"lh": 6.98, "lwl": 6.16, "bh": 2.5, "te": 1.45}


def test_a_slim_dayboat_in_feet_is_not_a_large_yacht():
    sails = [{**MAIN, "p": 22.97, "e": 10.5}, {**JIB, "hlu": 15.75, "hlp": 5.91}]
    hull = {"hull_type": "classic_2", "lh": 20.67, "lwl": 17.06, "bh": 6, "te": 2.76}
    assert codes(sloop(**hull, sails=sails)) == ["feet"]


def test_the_smallest_dinghy_may_have_a_deep_board():
    hull = {"lh": 2.31, "lwl": 2.16, "bh": 1.13, "te_up": 0.1, "te_down": 0.84}
    assert JCH.doubts({"hull_type": "integrated_ballast_centreboard", **hull}) == []


def test_a_slim_small_ketch_in_feet_is_not_a_large_one():
    sails = [{**MAIN, "p": 28.87, "e": 11.81}, {**MAIN, "mast": "mizzen", "p": 20.01, "e": 7.87}]
    sails += [{**JIB, "hlu": 22.97, "hlp": 6.89}]
    hull = {"hull_type": "classic_1", "lh": 27.99, "lwl": 24.02, "bh": 6.33, "te": 3.74}
    assert codes(sloop(**hull, rig="bermudan_ketch", sails=sails)) == ["feet"]


def test_doubts_of_one_kind_about_another_rig_or_another_spar_have_their_own_answers():
    rigs = [rate(sloop(rig=rig), 2026).doubts for rig in ("gunter_sloop", "gaff_cutter")]
    years = {"design_year": 1919, "build_year": 1920, "mast_change_year": 1925, "spar_change_year": 1925}
    spars = rate(sloop(**years, hull_material="traditional_wood"), 2026).doubts
    assert len({doubt.key for doubt in (*rigs[0], *rigs[1], *spars)}) == 4


def test_an_answer_about_one_sail_is_not_one_about_another_in_its_row():
    [main], [jib] = (rate(sloop(sails=[MAIN, JIB, twice]), 2026).doubts for twice in (MAIN, JIB))
    assert (main.code, main.sail) == (jib.code, jib.sail)
    assert main.key != jib.key


def test_half_a_beam_is_not_a_hull_in_metres():
    assert [field for _sail, field, _likely in doubted({**WORKED, "beam": 4.12})] == ["beam"]
    draft = {"rig": "jib_headed_sloop", "loa": 28.5, "ohf": 3, "oha": 3.5, "beam": 4.12}
    assert [dict(doubt.likely) for doubt in RULES["off_soundings"].doubts(draft) if doubt.field] == [{"beam": 8.24}]


MAIN, JIB, SPINNAKER = sloop()["sails"]
TOPSAIL = {"kind": "topsail", "fu": 4.2, "fe": 2.7, "ff": 3}


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"sails": [MAIN, JIB, JIB]}, "sail_twice"),
        ({"sails": [MAIN, SPINNAKER]}, "no_headsail"),
        ({"sails": [MAIN, {**JIB, "set": "A"}]}, "set_of_one"),
        ({"sails": [MAIN, JIB, {**MAIN, "mast": "mizzen", "p": 4, "e": 1.5}]}, "mast"),
        ({"sails": [MAIN, JIB, TOPSAIL]}, "topsail_alone"),
        ({"sails": [*({**MAIN, "p": 7.6 - less} for less in range(4)), JIB]}, "mainsail_count"),
        ({"design_year": 1930, "build_year": 1932}, "before_its_time"),
        ({"design_year": 1912, "build_year": 2012}, "century"),
        ({"design_year": 1904, "build_year": 1905, "rebuild_year": 1990, "mast_change_year": 1914}, "before_its_time"),
    ],
)
def test_what_does_not_fit(changes, code):
    assert codes(sloop(**changes)) == [code]


def test_three_mainsails_on_a_mast_are_allowed():
    assert codes(sloop(sails=[*({**MAIN, "p": 7.6 - less} for less in range(3)), JIB])) == []


def test_sides_that_barely_close():
    assert codes(with_values(ketch(), {"sails.2.fu": 8.7})) == ["sliver"]


def test_sails_that_are_each_plausible_can_be_too_few_for_her():
    sails = [{**MAIN, "p": 5.4, "e": 1.5}, {**JIB, "hlu": 4, "hlp": 1.4}]
    [doubt] = rate(sloop(sails=sails), 2026).doubts
    assert "Area of all her sails" in str(doubt.message)


@pytest.mark.parametrize("name", ["jch-19", "jch-22", "jch-49"])
def test_a_sail_that_is_not_drawn_is_doubted(name):
    left_out = 0
    for slip in slips(figures(name), seed=2):
        data, problems = JCH.read_partly(slip.declaration, 2026)
        if slip.sail is not None and not problems and any(shape.part == "left_out" for shape in JCH.sketch(data)):
            left_out += 1
            assert JCH.doubts(data), slip
    assert left_out > 5


def test_the_letter_of_a_set_is_the_same_in_either_case():
    upper = JCH.read(figures("jch-18"), 2026)
    mixed = with_values(upper, {"sails.2.set": "a"})
    assert rate(mixed, 2026).to_json() == rate(upper, 2026).to_json()
    assert (rated_differences(JCH, upper, mixed), JCH.sketch(mixed)) == ([], JCH.sketch(upper))


def test_off_soundings_asks_for_both_spinnaker_and_pole():
    assert [codes({**WORKED, key: None}) for key in ("msw", "mspl")] == [["no_spinnaker_width"], ["no_pole"]]


def test_a_staysail_schooner_has_one_mainsail_of_either_kind():
    [schooner] = [c["declaration"] for c in cases("off-soundings-sound") if "staysail" in c["declaration"]["rig"]]
    gaff = {**schooner, "p": None, "b": None, "main_area": 0.45 * schooner["p"] * schooner["b"]}
    assert rate(gaff, 2026).values == rate(schooner, 2026).values
    for wrong, field in (
        ({**gaff, "p": 58}, "main_area"),
        ({**gaff, "main_area": None}, "p"),
        ({**WORKED, "b": None}, "b"),
    ):
        with pytest.raises(Invalid) as raised:
            rate(wrong, 2026)
        assert raised.value.problems[0].field == field


def beside_her_last(typed, last=None):
    last = JCH.read(last or sloop(), 2026)
    return [dict(doubt.likely) for doubt in known.beside_her_last(JCH, with_values(last, typed), last)]


def test_her_last_certificate_catches_a_slip_that_leaves_her_plausible():
    found = beside_her_last({"sails.0.p": 7.06, "build_year": 1989}, last=sloop(build_year=1998))
    assert found == [{"build_year": 1998}, {"sails.0.p": 7.6}]
    assert beside_her_last({"sails.2.sfl": 4.15, "sails.2.shw": 4.4}) == [{"sails.2.sfl": 4.4, "sails.2.shw": 4.15}]


def test_a_new_sail_and_the_mending_of_an_old_slip_are_not_slips():
    assert beside_her_last({"sails.0.p": 7.25}) == []
    assert beside_her_last({"sails.1.hlu": 6.94}, last=with_values(sloop(), {"sails.1.hlu": 0.694})) == []


def test_only_a_sail_that_another_of_its_kind_replaces_was_not_forgotten():
    last, smaller = JCH.read(sloop(), 2026), {**SPINNAKER, "sl": 7, "sfl": 4, "shw": 4}
    asked = [list(known.sails_left_out(JCH, {"sails": [MAIN, JIB, *more]}, last)) for more in ([], [JIB], [smaller])]
    assert [len(doubts) for doubts in asked] == [1, 1, 0]


def test_her_last_certificate_settles_what_the_bands_leave_open_and_repeats_no_offer():
    assert beside_her_last({"te": 4.15}) == [{"te": 1.45}]
    assert beside_her_last({"te": 0.145}) == []


def test_one_sister_with_the_same_slip_does_not_speak_for_the_rest():
    hers, *sisters = (JCH.read(sloop(bh=beam), 2026) for beam in (2.94, 2.94, 2.49, 2.49, 2.49))
    assert [dict(doubt.likely) for doubt in known.among_her_sisters(JCH, hers, sisters)] == [{"bh": 2.49}]


@pytest.mark.parametrize("luff", [10.8, 10.9, 11.2, 11.5])
@pytest.mark.parametrize("hoist", [9.7, 10, 10.4])
def test_a_luff_with_its_point_moved_is_offered_whatever_her_mainsail(hoist, luff):
    slipped = with_values(figures("jch-36"), {"sails.0.p": hoist, "sails.1.hlu": round(luff / 10, 2)})
    assert doubted(slipped) == [(1, "hlu", {"sails.1.hlu": luff})]


def test_one_slip_in_a_large_yacht_is_not_a_small_one_in_feet():
    for case in cases("jch-sound"):
        for slip in slips(case["declaration"], seed=1):
            if slip.key in ("bh", "te") and not (read := JCH.read_partly(slip.declaration, 2026))[1]:
                assert all(len(doubt.likely) <= 2 for doubt in JCH.doubts(read[0])), slip


def test_her_sisters_share_a_hull_and_not_their_sails():
    sister = JCH.read(sloop(), 2026)

    def among(typed):
        found = known.among_her_sisters(JCH, with_values(sister, typed), [sister])
        return [(doubt.field, dict(doubt.likely)) for doubt in found]

    assert among({"bh": 2.5, "sails.1.hlp": 3}) == []
    assert among({"lwl": 5.7, "sails.1.hlp": 3.26}) == [("lwl", {}), ("hlp", {"sails.1.hlp": 3.62})]
    assert among({"lh": 7.6, "lwl": 6.6, "bh": 2.3}) == []


def test_a_transposition_among_sisters_whose_sails_vary_as_much_is_chance():
    sisters = [JCH.read(with_values(sloop(), {"sails.1.hlu": luff}), 2026) for luff in (6.3, 6.7, 6.94, 7.2, 7.4)]
    assert list(known.among_her_sisters(JCH, with_values(sisters[0], {"sails.1.hlu": 6.49}), sisters)) == []


def test_a_new_sister_does_not_make_a_new_doubt():
    hers, *sisters = (JCH.read(sloop(bh=beam), 2026) for beam in (2.7, 2.49, 2.48))
    [one], [other] = (known.among_her_sisters(JCH, hers, some) for some in (sisters[:1], sisters))
    assert one.key == other.key
