"""Random histories of one boat, by every role and under all three rules. `--histories 300` runs it long."""

import io
import re
import zipfile
from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.models import OutgoingMail
from boats.declarations import declaration_withdraw
from boats.models import OPEN, Notice
from certificates import register
from certificates.falls.undoing import appeal_refuse
from certificates.models import Appeal, Certificate, Entry, Fall, Season
from certificates.reviewing import declaration_refuse, review_of
from certificates.sales import claim_decide
from jauge import auditing
from jauge.personal.archive import data_archive
from jauge.waiting import waiting
from measurers import rulings, visits
from rules.catalogue import RULES
from tests.histories.play import WEIGHTS, Play

STEPS = 150


def check_what_was_issued(play, falls_before):
    for certificate, previous in play.new_certificates():
        fallen = set(play.model.against(previous)) if previous else set()
        assert certificate.validator_name
        assert certificate.season <= certificate.attested_year + 3 or certificate.rule_key != "jch"
        if certificate.reason in ("renewal", "reissue"):
            assert certificate.data == previous.data
            assert not play.model.had_fallen(previous, certificate.valid_from)
            continue
        data, named = play.decided.get(certificate.number) or play.decided[certificate.declaration_id]
        assert certificate.data == data, "a value was certified that its reviewer did not see"
        # Confirming approved work records the very alteration that was approved.
        assert fallen & falls_before <= named, "a fallen state was certified again by a decision that did not name it"
        if any(play.model.events[key].cause == "alteration" for key in fallen):
            assert certificate.data != previous.data or certificate.rule_key != "jch"
    minor = Counter(Certificate.objects.filter(reason="minor").values_list("season", flat=True))
    assert max(minor.values(), default=0) <= 2


def check_the_register(play):
    entries = list(Entry.objects.all())
    edges = {timezone.now(), *(e.starts_at for e in entries), *(event.at for event in play.model.events.values())}
    for moment in {edge + timedelta(seconds=shift) for edge in edges for shift in (-1, 0)}:
        valid = [e for e in entries if e.standing_at(moment) == "valid"]
        assert {e.number for e in valid} == play.model.valid_at(moment), moment
        assert len({e.rule_key for e in valid}) == len(valid)
    assert {e.number for e in register.search()} == play.model.valid_at(timezone.now())
    for year, opened in Season.objects.values_list("year", "opened_at"):
        held = play.model.in_place("jch", opened)
        if held and held.season < year <= held.attested + 3:
            assert play.model.had_fallen(held, opened), f"she has no renewal for {year}"


def check_nothing_private_has_crossed(play):
    read = [(mail.to, mail.body) for mail in OutgoingMail.objects.all()]
    for person in play.ownership.people():
        client = Client()
        client.force_login(person)
        urls = [reverse("my_boat", args=[play.boat.pk]), *(fall.get_absolute_url() for fall in Fall.objects.all())]
        urls += [reverse("declaration", args=[d.pk]) for d in play.boat.declarations.filter(status__in=OPEN)]
        read += [(person.email, client.get(url).text) for url in [*urls, reverse("thread", args=[play.boat.pk])]]
    for person in play.owners + play.former:
        with zipfile.ZipFile(io.BytesIO(b"".join(data_archive(person)))) as archive:
            read.append((person.email, archive.read("data.json").decode()))
    for letter in Notice.objects.filter(is_mailed=False):
        for ownership in map(int, re.findall(r"secret-(\d+)-", letter.letter)):
            assert letter.co_owner in play.readers[ownership] if letter.co_owner else ownership == letter.ownership_id
        assert not re.search("email|online", letter.letter), letter.letter
    owners = {person.email for person in play.owners}
    for reader, text in read:
        for ownership in re.findall(r"secret-(\d+)-", text) if reader in owners else ():
            assert reader in play.readers.get(int(ownership), ()), text


def check_everything_open_can_be_moved(play):
    """By moving it: each thing is closed by someone whose page shows it."""
    chair, everyone = play.chair, play.everyone()
    listed = {item.url for item in waiting()}
    for declaration in play.boat.declarations.filter(status__in=OPEN):
        judge = next((member for member in play.members if not declaration.is_own_of(member)), None)
        if declaration.status == "submitted" and judge:
            declaration_refuse(actor=judge, declaration=declaration, seen=review_of(declaration).seen, reason="No")
        else:
            writers = [person for person in everyone if declaration.is_written_by(person)]
            assert writers or reverse("declaration", args=[declaration.pk]) in listed
            declaration_withdraw(actor=writers[0] if writers else chair, declaration=declaration)
    for claim in play.boat.claims.filter(granted=None):
        claim_decide(actor=chair, claim=claim, granted=False, reason="No")
    for report in rulings.awaiting_ruling():
        rulings.report_rule(actor=chair, report=report, is_upheld=False, reason="No")
    for fall in Fall.objects.filter(appeals__in=Appeal.objects.filter(granted=None)).distinct():
        appeal_refuse(actor=chair, fall=fall, reason="No")
    for visit in visits.open_visits():
        visits.visit_close(actor=chair, visit=visit)
    assert waiting() == []


@pytest.fixture
def play_out(db, signing_key, settings):
    settings.JAUGE_RULES = list(RULES)

    def run(seed, steps):
        with time_machine.travel(datetime(2026, 6, 10, 10, tzinfo=UTC), tick=False) as travel:
            play, story, rows = Play(seed, travel), [], []
            play.readers[play.ownership.pk] = {play.owners[0].email}
            for step in range(steps):
                falls_before = set(play.model.events)
                story.append(play.act(step))
                try:
                    if not story[-1].startswith("("):
                        check_what_was_issued(play, falls_before)
                        check_the_register(play)
                    if step % 50 == 49:
                        check_nothing_private_has_crossed(play)
                        now = list(Certificate.objects.order_by("pk").values())
                        assert now[: len(rows)] == rows
                        rows = now
                except AssertionError as error:
                    error.add_note(" ".join([name for name in story if not name.startswith("(")][-12:]))
                    error.add_note(str(list(Fall.objects.values_list("pk", "cause", "latest"))[-4:]))
                    raise
            check_everything_open_can_be_moved(play)
            assert [fault for fault in auditing.faults() if "expired" not in fault] == []
            assert [remark for remark in auditing.remarks() if "Upload" not in remark] == []
        return play

    return run


def test_the_register_holds_through_any_history(play_out, history_seed):
    play_out(history_seed, STEPS)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="It tries the dice, which are the same on both databases.")
def test_the_histories_reach_every_action_rule_and_ending(play_out):
    unreached = {*WEIGHTS, *RULES, "sale", "alteration", "non_compliance", "minor", "renewal", "correction"}
    # Between them, the first four reach everything today. The others are for when the dice change.
    for seed in dict.fromkeys([1, 2, 13, 14, *range(20)]):
        with transaction.atomic():
            play = play_out(f"reach {seed}", 2 * STEPS)
            unreached -= {*play.reached, *(event.cause for event in play.model.events.values())}
            unreached -= {word for row in Certificate.objects.values_list("rule_key", "reason") for word in row}
            transaction.set_rollback(True)
        if not unreached:
            break
    assert unreached == set()
