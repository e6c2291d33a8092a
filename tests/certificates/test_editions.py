import json

import pytest
from django.core.management import call_command
from django.db import IntegrityError, transaction
from django.urls import reverse

from accounts.errors import Refusal
from certificates import register
from certificates.reviewing import declaration_validate, review_of
from jauge import jobs
from jauge.demo.cast import declare
from rules.catalogue import RULES
from rules.models import DraftEdition, PublishedEdition
from tests.support.cases import ketch, sloop
from tests.support.office import certify, entry


@pytest.fixture
def council(member, clock, as_user):
    return as_user(member)


def edit(council, season, **changes):
    heading = {"name": "test-b", "first_season": season}
    if not DraftEdition.objects.exists():
        council.post(reverse("edition_new", args=["jch", "2025"]), heading)
    url = reverse("edition_edit", args=[DraftEdition.objects.get().pk])
    return council.post(url, {**RULES["jch"].editions[-1].constants, **heading, "c1.gaff_ketch": "0,75", **changes})


def publish(council, revision=None):
    draft = DraftEdition.objects.get()
    return council.post(reverse("edition_preview", args=[draft.pk]), {"revision": revision or draft.revision})


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("r.divisor", "0"),
        ("ftc.base", "2*3"),
        ("c3_5", "__import__('os')"),
        ("c3_5", ""),
        ("c6.cubic", "19"),
        ("keel.modern_1", "2"),
        ("name", "2025"),
        ("first_season", "2025"),
    ],
)
def test_a_bad_value_is_refused(council, key, typed):
    assert list(edit(council, 2027, **{key: typed}).context["form"].errors) == [key]


def test_the_preview_is_what_the_season_then_issues(certificate, owner, member, council, clock, client):
    certify(owner, member, sloop(name="=1+1"))
    preview = council.get(edit(council, 2027).url).context["effect"]
    [move] = preview["largest"]
    assert (preview["count"], move.before, move.after) == (2, 0.7294, 0.7346)
    assert [row["label"] for row in preview["charts"][1][1]] == ["Gaff ketch", "Bermudan sloop"]
    lines = council.get(reverse("edition_preview_csv", args=[DraftEdition.objects.get().pk])).text.splitlines()
    assert lines[1:] == [
        "JCH-2026-0002,'=1+1,modern_2,bermudan_sloop,0.7861,0.7861,0",
        "JCH-2026-0001,Éloïse II,traditional,gaff_ketch,0.7294,0.7346,0.0052",
    ]

    assert "has changed since" in publish(council, revision=1).text
    page = client.get(publish(council).url)
    assert page.context["changes"] == [{"label": "Edition · Rig · Gaff ketch (C1)", "before": "0.73", "after": "0.75"}]
    assert not jobs.daily()
    clock("2027-02-15 08:00")
    jobs.daily()
    assert register.search(q="eloise").get().values["ftc"] == 0.7346
    with pytest.raises(IntegrityError), transaction.atomic():
        PublishedEdition.objects.update(first_season=2030)


def test_an_edition_for_a_season_begun_reissues_and_sends_reviewers_back(certificate, owner, member, council):
    waiting = declare(owner, sloop())
    seen = review_of(waiting).seen
    edit(council, 2026)
    publish(council)
    jobs._asked_by_the_council()
    assert (entry(certificate).standing, entry(certificate).values["ftc"]) == ("superseded", 0.7294)
    assert (certificate.next.reason, certificate.next.edition, certificate.next.season) == ("reissue", "test-b", 2026)
    with pytest.raises(Refusal, match="Review it again"):
        declaration_validate(actor=member, declaration=waiting, seen=seen)


def test_jauge_rate_uses_an_exported_edition(council, client, tmp_path, capsys):
    edit(council, 2027)
    publish(council)
    (tmp_path / "edition.json").write_bytes(client.get(reverse("edition_file", args=["jch", "test-b"])).content)
    (tmp_path / "boat.json").write_text(json.dumps(ketch()))
    call_command("rate", tmp_path / "boat.json", "--json", "--edition-file", tmp_path / "edition.json")
    result = json.loads(capsys.readouterr().out)
    assert (result["edition"], result["values"]["ftc"]) == ("test-b", 0.7346)
