"""The audit finds a certificate that had no grounds, whichever guard let it through."""

from datetime import date

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from certificates import reviewing
from certificates.desk import tidying
from certificates.fleet import checking
from certificates.reviewing import queue
from jauge import auditing
from jauge.demo.cast import declare, validate
from tests.support.cases import sloop
from tests.support.moves import invalidate, merge, sell, update, validate_all
from tests.support.office import certify

pytestmark = pytest.mark.usefixtures("clock", "signing_key")


@pytest.fixture
def updated_after_a_fall(certificate, member, clock):
    invalidate(member, certificate)
    clock("2026-07-01 10:00")
    return update(member, {"name": "Éloïse II", "club": "Test club"})


def found():
    return [fault.partition(": ")[2].partition(". ")[0] for fault in auditing.faults()]


def test_a_fall_that_a_reviewer_was_shown_is_answered(updated_after_a_fall, member):
    validate(member, queue().get())
    assert found() == []


def test_one_that_nobody_saw_is_a_fault_until_her_owner_declares_again(
    updated_after_a_fall, certificate, owner, member, monkeypatch
):
    with monkeypatch.context() as patch:
        patch.setattr(reviewing, "concerns_of", lambda *_: [])
        validate_all(member, updated_after_a_fall)
    assert found() == ["it was issued over the unanswered invalidation of 2026-06-10"]
    validate(member, declare(owner, certificate.data, certificate.declaration.ownership))
    assert found() == []
    assert any("unanswered invalidation of 2026-06-10. It no longer counts" in note for note in auditing.remarks())


def test_a_lapsed_attestation_is_a_fault_until_the_council_invalidates_it(member, monkeypatch):
    monkeypatch.setattr(reviewing, "lapsed", lambda _: "")
    monkeypatch.setattr(checking, "has_lapsed", lambda *_: False)
    update(member, sloop(attested_year=2022))
    issued = validate(member, queue().get())
    assert found() == ["it rests on an attestation of 2022, which had lapsed"]
    invalidate(member, issued)
    assert found() == []


def test_a_sale_that_a_merge_forgot_is_a_fault(owner, member, outsider, clock, monkeypatch):
    kept, double = (certify(owner, member, sloop()) for _ in range(2))
    clock("2026-07-01 10:00")
    sell(owner, double, outsider, on=date(2026, 6, 20))
    for step in ("require_one_owner", "owners_join", "falls_share"):
        monkeypatch.setattr(tidying, step, lambda *_: None)
    merge(member, kept.boat, double.boat)
    assert found() == ["it was left valid by a merge, over the sale of 2026-06-20"]


def test_an_upload_with_no_record_is_pointed_out(db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    default_storage.save("stray.jpg", ContentFile(b"x"))
    assert [note[:37] for note in auditing.remarks()] == ["Upload stray.jpg belongs to no record"]
