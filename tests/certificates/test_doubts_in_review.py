"""A doubt is answered by whoever declares, and shown to the reviewer."""

import pytest
from django.urls import reverse

from accounts.errors import Refusal
from boats.declarations import provisional, section_save
from certificates.documents.pdfs import certificate_pdf
from certificates.fleet import importing
from certificates.previews import edition_publish
from certificates.reviewing import queue
from jauge.demo.cast import declare, validate
from rules.catalogue import RULES
from rules.drafting import edition_draft
from tests.support.cases import ketch, sloop
from tests.support.moves import (
    also_under,
    bring_in,
    settle,
    uphold,
)
from tests.support.office import certify, draft_change, entry, inspect
from tests.support.pdf import text_of

pytestmark = pytest.mark.usefixtures("every_rule")


def test_she_mends_a_doubt_or_stands_by_it_and_the_reviewer_sees(certificate, owner, member, as_user):
    draft, client = draft_change(owner, certificate, series="Folkboat"), as_user(owner)
    url = reverse("declaration", args=[draft.pk])
    form = client.get(url).context["form"]
    [(_text, right, because)] = form.doubt_fields()
    typed = {field.name: "on" for field in form.other_fields()} | {"revision": draft.revision}
    assert "tick to say that it is right" in client.post(url, typed).text
    client.post(url, {**typed, right.name: "on", because.name: "A cruising <version>"})
    assert "A cruising &lt;version&gt;" in as_user(member).get(reverse("review", args=[draft.pk])).text


def test_one_that_nobody_answered_says_so(clock, owner, member, as_user):
    declaration = declare(owner, sloop(series="Folkboat"))
    assert "Not answered" in as_user(member).get(reverse("review", args=[declaration.pk])).text


def test_naming_her_class_proposes_it_afresh(certificate, owner):
    draft = draft_change(owner, certificate)
    for series, expected in (("Cornish Crabber", 4), ("Nordic Folkboat", 2)):
        section_save(actor=owner, declaration=draft, section=draft.rule.sections[0], typed={"series": series})
        draft.refresh_from_db()
        assert provisional(draft).data["performance_class"] == expected


def test_bulk_validation_leaves_a_doubtful_row_in_the_queue(clock, member):
    file = bring_in(member, ketch(), sloop(rig="gaff_ketch"))
    importing.fleet_validate(
        actor=member, file=file, shown=importing.editions_shown(), with_twins=True, with_disagreements=True
    )
    settle(file)
    assert [str(declaration.boat) for declaration in queue()] == ["Moustique"]


def test_a_certificate_prints_what_the_rule_asks_for(clock, owner, member, client, signing_key, tmp_path):
    sails = [*sloop()["sails"], {"kind": "gennaker", "hlu": 8, "hlp": 4, "hf": 4.5}, {"kind": "special", "area": 3}]
    certificate = certify(owner, member, sloop(displacement=1.4, sails=sails))
    printed = text_of(bytes(certificate_pdf(certificate).content), tmp_path).replace("\xa0", " ")
    assert all(part in printed for part in ("1.40 t", "HF 4.50 m", "HMW Not known", "Does not count"))
    assert "Does not count: a special sail" in client.get(certificate.get_absolute_url()).text


@pytest.mark.parametrize(
    ("typed", "is_compliant"),
    [
        ({"weight": "0.796"}, False),
        ({"i": "6.806"}, False),
        ({"p": "7.330", "e": "2.525", "j": "2.330"}, False),
        ({"beam_deck": "1.80"}, True),  # More beam lowers R.
        ({"beam_deck": "1.70"}, False),
        ({"freeboard_bow": "0.62"}, True),
        ({"freeboard_bow": "0.45"}, True),  # It is exempt, though it would take her over 4.020.
        ({"e": "2.45"}, True),
        ({"bottom_batten": "0.9"}, True),
        ({"bottom_batten": "1.201"}, False),
    ],
)
def test_an_sns_inspection_follows_rule_24(certificate, owner, member, measurer, as_user, typed, is_compliant):
    sns = validate(member, also_under("sns15", certificate, owner, member, measurer))
    report = inspect(measurer, sns, typed)
    assert report.is_compliant == is_compliant
    if not is_compliant:
        assert "misses its limit" in as_user(owner).get(report.inspection.get_absolute_url()).text
        uphold(member, report)
        assert not entry(sns).is_valid


@pytest.mark.parametrize(("day", "earliest"), [("2026-01-01", 2027), ("2026-01-02", 2028), ("2026-12-21", 2028)])
def test_an_sns_edition_needs_a_years_notice(clock, member, day, earliest):
    clock(f"{day} 10:00")
    base = RULES["sns15"].editions[0]
    with pytest.raises(Refusal, match=f"earliest season is {earliest}"):
        edition_draft(actor=member, base=base, name="new", first_season=earliest - 1)
    draft = edition_draft(actor=member, base=base, name="new", first_season=earliest)
    clock(f"{earliest - 1}-01-02 10:00")
    with pytest.raises(Refusal, match="notice"):
        edition_publish(actor=member, draft=draft, revision=1)
