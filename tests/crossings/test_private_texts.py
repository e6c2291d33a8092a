"""Each private text about one owner carries a marker, and everything is searched for it afterwards."""

import io
import re
import zipfile

import pytest
from django.apps import apps
from django.test import Client
from django.urls import reverse

from accounts.calendar import today
from accounts.models import OutgoingMail, RefusedAddress, RoleInvitation
from accounts.people import council_remove
from boats.acting.co_owners import co_owner_save
from boats.acting.held_uploads import upload_hold
from boats.acting.instructions import Word, contact_correct
from boats.attachments import attachment_add
from boats.models import Notice
from boats.ownership import claim_open, invitation_accept
from boats.series import series_request
from boats.thread.posting import post_write
from certificates.desk.story import note_write
from certificates.falls.undoing import appeal_open
from certificates.reviewing import declaration_return, review_of
from certificates.sales import sale_record
from jauge.demo.cast import declare
from jauge.personal.archive import data_archive
from jauge.privacy import account_delete
from measurers import rulings, visits, worksheets
from regattas.models import Regatta
from regattas.organisers.inviting import organiser_invite
from regattas.services import regatta_save
from tests.support import office
from tests.support.cases import sloop
from tests.support.moves import JCH, WORD, fresh, invalidate, merge, preview, undo, update
from tests.support.world import build_world, permissions

pytestmark = pytest.mark.usefixtures("clock", "signing_key")
HERS = re.compile(r"hush[ -](\w+)", re.IGNORECASE)

ERASED = """
    account.emailaddress accounts.user accounts.outgoingmail accounts.refusedaddress accounts.roleinvitation
    boats.ownership boats.coowner boats.claim boats.instruction boats.scan boats.notice boats.note boats.post
    boats.declaration boats.remark boats.attachment boats.heldupload boats.seriesrequest
    certificates.appeal certificates.statement certificates.fleetfile certificates.fleetrow
    measurers.visit measurers.reply measurers.worksheet regattas.regatta regattas.organiserinvitation
"""
ERASED_BY_HER_ID = "mfa.authenticator regattas.regatta_organisers"
WRITTEN_ONCE = """
    accounts.auditrecord certificates.fall certificates.ending certificates.withdrawal measurers.ruling measurers.report
    measurers.inspection
"""
"""They keep the reasons for decisions, and a signed inspection, as docs/owners.md says. They name nobody."""
NOTHING_OF_HERS = {
    "The public register.": """
        boats.boat boats.series certificates.certificate certificates.entry certificates.signedpdf
        certificates.certificatecopy certificates.numberseries certificates.season certificates.seasonnote
        certificates.earlierrating rules.draftedition rules.publishededition rules.interpretation
    """,
    "The office's own settings and work.": """
        letterhead.letterhead certificates.signingcertificate certificates.reissueowed certificates.jobfailure
        certificates.savedreading measurers.tolerance measurers.photo accounts.appointment accounts.mailserver
        certificates.restoration certificates.recovery jauge.keeper
    """,
    "They go with their regatta, or stay with its other organisers.": """
        regattas.entrant regattas.race regattas.start regattas.keying regattas.finish regattas.keptrating
        regattas.sparetime regattas.change
    """,
    "Short-lived, and not tied to her name.": "sessions.session accounts.requestcount jauge.pulse",
    "Installed with Django or allauth, and never written.": """
        auth.permission auth.group auth.group_permissions contenttypes.contenttype account.emailconfirmation
    """,
}


def tables():
    return {model._meta.label_lower: model for model in apps.get_models(include_auto_created=True)}


def tables_that_hold_her():
    def text(model):
        rows = model._base_manager.values_list()
        return repr([bytes(value) if isinstance(value, memoryview) else value for row in rows for value in row])

    return {label for label, model in tables().items() if HERS.search(text(model))}


def write_about(her, certificate, member, measurer):
    """All that can be written by her or about her. Each text says what it is."""
    held, word = certificate.boat.current_ownership(), Word("Hush caller", "letter", "Hush words")
    details = {"contact_telephone": "Hush telephone", "contact_address": "Hush address"}
    scan = Word(word.given_by, "letter", word.words, office.picture(name="Hush scan.jpg"))
    contact_correct(actor=member, ownership=held, word=scan, email=her.email, **details)
    attachment_add(actor=her, ownership=held, kind="plan", file=office.picture(name="Hush plan.jpg"))
    post_write(actor=her, ownership=held, text="Hush question")
    post_write(actor=member, ownership=held, text="Hush answer")
    note_write(actor=member, boat=held.boat, text="Hush note")
    visits.visit_ask(actor=her, ownership=held, rule=JCH, message="Hush visit")
    report = office.inspect(measurer, certificate, {"lwl": "5.2", "notes": "Hush inspection"})
    rulings.report_reply(actor=her, report=report, text="Hush reply")
    rulings.report_rule(actor=member, report=report, is_upheld=False, reason="Hush ruling")
    invalidate(member, certificate)
    appeal_open(actor=her, fall=held.falls.get(), message="Hush appeal")
    undo(member)
    waiting = declare(her, {**certificate.data, "club": "Test club"}, held, answers={"doubt": "Hush doubt"})
    declaration_return(actor=member, declaration=waiting, seen=review_of(fresh(waiting)).seen, reason="Hush remark")
    row = {"boat_id": str(held.boat_id), "name": held.boat.name, "owner_email": her.email, "owner_name": "Hush row"}
    update(member, row)
    preview(member, row)
    RefusedAddress.objects.create(address=her.email, reply="550")
    post_write(actor=member, ownership=held, text="Hush letter")


@pytest.fixture
def marked(db):
    """The world of the permission table, and one more owner, whose boat was declared twice and has been merged."""
    w = build_world()
    w.her, w.secretary = office.person("hush-owner", "Hush name"), office.person("secretary", is_council=True)
    w.kept, double = (office.certify(w.her, w.council, sloop(name=name)) for name in ("Hers", "Double"))
    write_about(w.her, double, w.secretary, w.measurer)
    merge(w.council, w.kept.boat, double.boat)
    w.hers = w.kept.boat.current_ownership()
    return w


def in_her_archive(person):
    with zipfile.ZipFile(io.BytesIO(b"".join(data_archive(person)))) as archive:
        return archive.read("data.json").decode(), archive.namelist()


def all_that_reaches(w, person):
    """Every page of the table, turned to the marked boat too, and her mail, letters and archive."""
    client = Client()
    client.force_login(fresh(person))
    urls = {row.url for row in permissions(w).values() if row.method == "get"}
    for boat in (w.kept.boat, *w.kept.boat.merged.all()):
        urls |= {url.replace(str(w.boat.pk), str(boat.pk)) for url in urls}
        urls |= {fall.get_absolute_url() for fall in boat.falls.all()}
        urls |= {reverse("declaration", args=[declaration.pk]) for declaration in boat.declarations.all()}
        urls |= {each.get_absolute_url() for held in boat.ownerships.all() for each in held.inspections.all()}
    urls |= {reverse("attachment", args=[file.pk]) for file in w.hers.attachments.all()}
    replies = [client.get(url) for url in sorted(urls)]
    texts = [reply.getvalue().decode(errors="ignore") + reply.get("Content-Disposition", "") for reply in replies]
    texts += OutgoingMail.objects.filter(to=person.email).values_list("body", flat=True)
    texts += Notice.objects.filter(ownership__owner=person).values_list("letter", flat=True)
    return set(HERS.findall("\n".join([*texts, in_her_archive(person)[0]])))


def test_every_table_is_erased_with_an_account_or_holds_nothing_of_hers():
    listed = " ".join([ERASED, ERASED_BY_HER_ID, WRITTEN_ONCE, *NOTHING_OF_HERS.values()]).split()
    assert sorted(listed) == sorted(tables())


def test_deleting_her_account_erases_her_from_each_table_that_is_listed(marked, django_capture_on_commit_callbacks):
    w, her = marked, marked.her
    claim_open(actor=her, boat=w.boat, sold_on=None, message="Hush claim")
    series_request(actor=her, name="Test series", details="Hush series")
    worksheets.worksheet_create(actor=her, name="Hush worksheet", method="Tape", unit="m")
    upload_hold(her, office.picture(name="Hush upload.jpg"))
    co_owner_save(actor=w.council, ownership=w.ownership, word=WORD, name=her.name, email=her.email, language="en")
    regatta = Regatta(committee=her, rule_key="jch")
    regatta_save(actor=her, regatta=regatta, name="Hush regatta", starts_on=today(), ends_on=today())
    organiser_invite(actor=w.committee, regatta=w.regatta, email=her.email)
    RoleInvitation.objects.create(email=her.email, invited_by=w.council)
    files = [row.file for row in (w.hers.attachments.get(), w.hers.instructions.get().scan)]
    assert set(ERASED.split()) <= tables_that_hold_her() <= {*ERASED.split(), *WRITTEN_ONCE.split()}
    with django_capture_on_commit_callbacks(execute=True):
        account_delete(actor=her)
    assert not OutgoingMail.objects.filter(to__startswith="hush").exists()
    # Mail that others are still owed is emptied as it goes.
    office.inbox(w.council)
    assert tables_that_hold_her() <= set(WRITTEN_ONCE.split())
    assert [file.storage.exists(file.name) for file in files] == [False, False]


def test_her_archive_has_all_that_was_written_by_her_or_about_her(marked):
    data, members = in_her_archive(marked.her)
    by_her = "name telephone address caller words question visit reply appeal doubt"
    about_her = "answer note inspection ruling remark letter"
    assert set(HERS.findall(data)) >= {*by_her.split(), *about_her.split()}
    assert sorted(name.partition("-")[0] for name in members) == ["data.json", "files/plan", "files/scan"]


def test_the_search_finds_what_she_herself_can_read(marked):
    assert all_that_reaches(marked, marked.her) >= {"question", "answer", "plan", "remark", "inspection"}


@pytest.mark.parametrize("word", [None, WORD])
def test_a_buyer_is_shown_none_of_it(marked, word):
    w = marked
    bought = sale_record(
        actor=w.council if word else w.her, ownership=w.hers, sold_on=today(), email=w.outsider.email, word=word
    )
    invitation_accept(actor=w.outsider, ownership=bought)
    update(w.council, {"name": "Hers", "owner_name": "Hush row", "owner_telephone": "Hush later"})
    declare(w.outsider, w.kept.data, bought)
    assert all_that_reaches(w, w.outsider) == set()


def test_a_seller_is_shown_nothing_of_the_buyer_who_wrote_to_the_council(marked):
    w = marked
    word = Word("Hush buyer", "letter", "Hush words")
    terms = {"email": "hush-buyer@test.example", "contact_address": "Hush address"}
    sale_record(actor=w.council, ownership=w.ownership, sold_on=today(), word=word, is_buyers_word=True, **terms)
    assert "buyer" not in HERS.findall(in_her_archive(w.owner)[0])
    assert "hush" not in "".join(mail.body for mail in office.inbox(w.owner)).lower()


def test_a_member_who_has_left_is_shown_none_of_it(marked):
    w = marked
    council_remove(actor=w.council, user=w.secretary)
    OutgoingMail.objects.filter(to=w.secretary.email).delete()
    assert all_that_reaches(w, w.secretary) == set()


def test_whoever_claims_her_boat_after_her_account_is_deleted_is_shown_none_of_it(marked):
    w = marked
    account_delete(actor=w.her)
    contact_correct(
        actor=w.council,
        ownership=w.kept.boat.current_ownership(),
        word=WORD,
        email=w.outsider.email,
        sends_invitation=True,
    )
    invitation_accept(actor=w.outsider, ownership=w.kept.boat.current_ownership())
    assert all_that_reaches(w, w.outsider) == set()
