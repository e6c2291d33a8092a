"""What makes her rating, the trials in one tap, and the pocket card."""

from decimal import Decimal

import pytest
from django.urls import reverse

from jauge.demo.cast import validate
from rules.catalogue import RULES
from rules.core.editions import in_force
from tests.support import moves
from tests.support.cases import cases, ketch, sloop
from tests.support.office import certify

JCH = RULES["jch"]


@pytest.mark.parametrize("case", cases("jch-published"), ids=lambda case: case["declaration"]["name"])
def test_her_size_and_her_allowances_make_her_rating(case):
    edition = in_force(JCH.editions, 2026)
    rating = JCH.rate(case["declaration"], edition, 2026)
    makeup, k = JCH.makeup(rating.to_json(), edition), edition.constants
    assert float(makeup.by_size) == pytest.approx(k["ftc.base"] + k["ftc.slope"] * rating.values["r"] ** 0.5, abs=1e-4)
    assert makeup.by_size + sum(part.effect for part in makeup.allowances) == Decimal(repr(rating.values["ftc"]))


def test_her_page_says_it_in_words_and_shows_no_row_of_zeros(certificate, client):
    page = client.get(certificate.get_absolute_url())
    bars = {part["label"]: part["signed"] for part in page.context["makeup"]["parts"]}
    assert list(bars) == [
        "her rig",
        "her keel and draught",
        "her hull’s material",
        "her propeller",
        "her age",
        "her class",
    ]
    # R 7.8144 gives 0.8771, and with a gaff ketch's 0.73 it gives 0.7999.
    assert bars["her rig"] == "−278"
    assert "for her rig, which takes 4\u00a0min\u00a038\u00a0s off each hour" in page.text


def test_each_trial_in_one_tap_does_what_it_says(certificate, client):
    page = client.get(reverse("simulator"), {"from": certificate.number})
    ideas = {idea["label"]: idea for idea in page.context["ideas"]}
    assert "<h1>Éloïse II</h1>" in page.text
    assert list(ideas)[:3] == ["A folding propeller", "No spinnaker", "A new genoa or jib, a tenth larger"]
    for idea in ideas.values():
        tried = client.get(f"{reverse('simulator')}?{idea['query']}").context
        moved = (tried["trial"].rating.values["ftc"] - 0.7294) * 3600
        assert (float(idea["seconds"].replace("−", "-")), len(tried["why"]["rows"])) == (round(moved, 1), 1)
        assert moved != 0


def card(client, hers, *rivals):
    return client.get(reverse("pocket_card", args=[hers.number]), {"r": [rival.number for rival in rivals]}).context


def test_the_cards_times_are_those_at_which_two_boats_tie(certificate, owner, member, client):
    faster = certify(owner, member, sloop())
    ftc = faster.entry.main_value
    [taken], [given] = card(client, certificate, faster, certificate)["rows"], card(client, faster, certificate)["rows"]
    assert (taken["she_gives"], given["she_gives"]) == (False, True)
    for row, hers, theirs, side in ((taken, 0.7294, ftc, -1), (given, ftc, 0.7294, 1)):
        for sailed, time in zip((600, 3600, 7200, 10_800), row["times"], strict=True):
            minutes, seconds = map(int, time.split(":"))
            assert (sailed + side * (minutes * 60 + seconds)) * theirs == pytest.approx(sailed * hers, abs=0.5)


def test_a_card_follows_each_boat_to_her_valid_certificate_or_says_that_she_has_none(
    certificate, owner, member, client
):
    rival, fallen = certify(owner, member, sloop()), certify(owner, member, ketch(name="Fallen"))
    corrected = moves.correct(member, rival, bh=2.5)
    moves.invalidate(member, fallen)
    page = card(client, certificate, rival, corrected, fallen)
    assert [row["rival"].number for row in page["rows"]] == [corrected.number]
    assert [entry.name for entry in page["lapsed"]] == ["Fallen"]
    assert card(client, fallen, certificate)["rows"] == []


def test_a_card_holds_no_boat_of_another_rule(certificate, owner, member, measurer, client, every_rule):
    other = validate(
        member, moves.also_under("off_soundings", certify(owner, member, sloop()), owner, member, measurer)
    )
    assert card(client, certificate, other)["rows"] == []
    assert client.get(reverse("pocket_card", args=[other.number])).status_code == 404
