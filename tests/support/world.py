"""One small office with something of every kind in it, and the table of who may open each of its URLs."""

from dataclasses import dataclass
from datetime import time
from types import SimpleNamespace

from django.urls import get_resolver, reverse
from django.utils import timezone

from accounts.calendar import today
from accounts.invitations.inviting import role_offer
from accounts.models import OutgoingMail, RefusedAddress, RoleInvitation
from boats.acting.co_owners import co_owner_save
from boats.acting.instructions import Word, contact_correct
from boats.attachments import attachment_add
from boats.declarations import declaration_start
from boats.models import Scan, Series
from boats.ownership import boat_create, claim_open, invitation_accept, representative_name
from boats.series import series_request, series_save
from boats.thread.posting import post_write
from certificates.fleet import importing
from certificates.reviewing import declaration_validate, review_of
from certificates.sales import sale_record
from jauge.demo.cast import validate
from jauge.handover.keeping import keepers_save
from jauge.models import Keeper
from measurers import inspections, visits, worksheets
from regattas import services
from regattas.models import Race
from regattas.organisers.inviting import organiser_invite
from regattas.timing.stamps import spare_time_add
from rules.catalogue import RULES
from rules.drafting import edition_draft, edition_edit
from rules.interpretations.publishing import interpretation_publish
from tests.support import office
from tests.support.cases import ketch, sloop
from tests.support.moves import settle
from tests.support.sheets import as_csv, table_of

JCH = RULES["jch"]
ROLES = ("visitor", "outsider", "seller", "owner", "representative", "council", "measurer", "committee")
ANYONE, LOGGED_IN = ROLES, ROLES[1:]
OWNER, OWNERS, COUNCIL, MEASURER, COMMITTEE = (
    ("owner",),
    ("owner", "representative"),
    ("council",),
    ("measurer",),
    ("committee",),
)


def build_world(name="Éloïse II"):
    """`name` is given to every boat, regatta, series and worksheet, and to what people write."""
    w = SimpleNamespace(visitor=None)
    for role in LOGGED_IN:
        private = role in ("owner", "seller", "representative")
        setattr(
            w,
            role,
            office.person(
                f"private-{role}" if private else role,
                f"Private {role}" if private else None,
                is_council=role == "council",
            ),
        )
    owner, council, measurer = w.owner, w.council, office.appoint(w.council, w.measurer)
    w.term = measurer.appointments.get()

    def owned(ownership):
        representative_name(actor=owner, ownership=ownership, email=w.representative.email)
        ownership.refresh_from_db()
        return ownership

    w.old = office.certify(w.seller, council, ketch(name=name, designer=name))
    bought = sale_record(actor=w.seller, ownership=w.old.declaration.ownership, sold_on=today(), email=owner.email)
    invitation_accept(actor=owner, ownership=bought)
    w.ownership = owned(bought)
    w.certificate = validate(council, office.change(owner, w.old, propeller="none"))
    w.boat = w.certificate.boat
    w.photo = attachment_add(
        actor=owner, ownership=bought, kind="photo", file=office.picture(name=f"{name}.jpg"), is_public=True
    )
    post_write(actor=owner, ownership=bought, text=name)
    w.submitted = office.change(owner, w.certificate, work="none", propeller="folding", club="Unvalidated club")
    unpublished = owned(boat_create(actor=owner, owner=owner, name="Unvalidated boat"))
    w.draft = declaration_start(actor=owner, ownership=unpublished, rule=JCH, draft=ketch(name="Unvalidated boat"))
    second = office.certify(owner, council, sloop(name=f"{name} 2"))
    owned(second.declaration.ownership)
    w.approved = office.change(owner, second, work="planned", propeller="none")
    declaration_validate(actor=council, declaration=w.approved, seen=review_of(w.approved).seen)
    sold = office.certify(w.seller, council, sloop(name="Sold"))
    w.invited = sale_record(actor=w.seller, ownership=sold.declaration.ownership, sold_on=today(), email=owner.email)
    w.claim = claim_open(actor=w.outsider, boat=w.boat, sold_on=today(), message=name)
    w.ruling = series_request(actor=owner, name=name, details=name)
    w.series = series_save(
        actor=council, series=Series(), rule=JCH, name=name, source=name, is_listed=True, values=sloop()
    )
    w.edition = edition_draft(actor=council, base=JCH.editions[-1], name="next", first_season=today().year + 1)
    edition_edit(
        actor=council,
        draft=w.edition,
        name="next",
        first_season=today().year + 1,
        notes=name,
        constants={**w.edition.constants, "c5.none": 0.02},
    )
    content = as_csv(table_of(sloop(name=name, ftc=0.7), sloop(name="Unvalidated import")))
    w.file = importing.fleet_file_advance(importing.fleet_file_receive(actor=council, name=name, content=content))

    known_by_her_past = {
        "name": f"{name} 3",
        "certificate": f"1 {name}"[:40],
        "Ftc 2019": 0.75,
        "Notes": "Private partner’s remark",
    }
    old_file = settle(
        importing.fleet_file_receive(actor=council, name=name, content=as_csv(table_of(known_by_her_past)))
    )
    importing.fleet_import(actor=council, file=old_file)
    w.past = settle(old_file).rows.get().declaration.boat.earlier_ratings.get()
    w.interpretation = None
    for _twice in range(2):
        w.interpretation = interpretation_publish(
            actor=council,
            rule=JCH,
            clause="D.2.1",
            title=name,
            text=name,
            decided_on=today(),
            replaces=w.interpretation,
        )
    content = as_csv([["Test boat", "lh", "Test heading"], [name, "Test word", name]])
    w.unmapped = importing.fleet_file_advance(
        importing.fleet_file_receive(actor=council, name=name, content=content, is_guided=True)
    )
    word = Word(name, "letter", name, office.picture())
    contact_correct(actor=council, ownership=bought, word=word, email=owner.email, contact_address="Private owner")
    w.scan = Scan.objects.get()
    w.co_owner = co_owner_save(
        actor=council,
        ownership=bought,
        word=Word(name, "letter"),
        name=f"Private partner {name}",
        email="private-partner@test.example",
        language="fr",
    )
    role_offer(actor=council, email="colleague@test.example")
    w.invitation = RoleInvitation.objects.get()
    w.unsent = OutgoingMail.objects.create(
        to="gone@test.example", subject=f"Test {name}", due_at=None, failed_at=timezone.now(), trouble="quota"
    )
    RefusedAddress.objects.create(address="gone@test.example", reply=f"550 Test {name}")
    keepers_save(actor=council, changed=[Keeper(thing="domain", member=council, other=name, notes=name)])

    office.inspect(measurer, second, {"lh": "6.99"})
    first = inspections.inspection_start(actor=measurer, certificate=w.certificate)
    w.report_photo = inspections.photo_add(actor=measurer, inspection=first, file=office.picture())
    w.report = office.inspect(
        measurer, w.certificate, {"lwl": "9.4", "check.fittings": "failed", "notes": name}
    ).inspection
    w.sheet = inspections.inspection_start(actor=measurer, certificate=w.certificate)
    w.sheet_photo = inspections.photo_add(actor=measurer, inspection=w.sheet, file=office.picture())
    w.visit = visits.visit_ask(actor=owner, ownership=bought, rule=JCH, message=name)
    w.measuring = visits.new_boat_measure(
        actor=measurer, rule=JCH, name="Unvalidated measured", sail_number="", email="x@test.example"
    )
    w.worksheet = worksheets.worksheet_create(actor=measurer, name=name, method=name, unit="m")
    worksheets.part_save(
        actor=measurer,
        worksheet=w.worksheet,
        index=None,
        part={"kind": "triangle", "a": 3, "b": 4, "c": 5, "label": name},
    )

    w.regatta = office.regatta_of(w.committee, as_csv([["Boat", "Sail number"], [name, ""], ["", "1489"]]).decode())
    services.regatta_save(actor=w.committee, regatta=w.regatta, name=name, starts_on=today(), ends_on=today())
    services.ratings_freeze(actor=w.committee, regatta=w.regatta)
    organiser_invite(actor=w.committee, regatta=w.regatta, email=w.outsider.email)
    w.entrant = w.regatta.entrants.first()
    w.race = services.race_save(
        actor=w.committee, race=Race(regatta=w.regatta), name=name, day=today(), method="time", start=time(0, 1)
    )
    services.finishes_save(actor=w.committee, race=w.race, typed={w.entrant.pk: "2:00:00"})
    spare_time_add(actor=w.committee, race=w.race, at=timezone.now())
    w.change = w.regatta.changes.create(by=w.committee, action="Race changed", subject=w.race.name, rows=[])
    return w


@dataclass(frozen=True)
class Row:
    allowed: tuple
    url: str
    method: str = "get"


def permissions(w):
    """URL name → who may use it."""
    rows = {}

    def add(allowed, names, *args, method="get", query=""):
        for name in names.split():
            assert name not in rows, name
            rows[name] = Row(allowed, reverse(name, args=[getattr(arg, "pk", arg) for arg in args]) + query, method)

    number = w.certificate.number
    add(
        ANYONE,
        "home healthz logo register plot verify office_certificates rule_list series_list measurer_list sheet_worker",
    )
    add(ANYONE, "simulator simulator_result", query=f"?from={number}")
    add(ANYONE, "compare", query=f"?c={number}&c={w.old.number}&q=2")
    add(ANYONE, "register_export", "csv")
    add(ANYONE, "about", "how-it-works")
    add(ANYONE, "declare measuring_list account_request_login_code")
    add(OWNERS + COUNCIL, "thread looks", w.boat)
    add(ANYONE, "pocket_card", number)
    add(OWNERS, "what_happened", w.boat, "jch")
    add(COUNCIL, "letterhead_edit letters desk desk_write desk_add fleet_mapping_file")
    add(COUNCIL, "test_mail mail_send_again mail_clear_mark", method="post")
    add(COUNCIL, "health mail mail_server backup_download key_renew handover handover_edit certificate_recover")
    add(COUNCIL, "mail_give_up", w.unsent)
    add(COUNCIL, "invitation_cancel", w.invitation, method="post")
    add(COUNCIL, "desk_export", "csv")
    add(COUNCIL, "desk_boat desk_contact desk_sale desk_alteration desk_merge desk_remove", w.boat)
    add(COUNCIL, "desk_co_owner_add desk_retire desk_bring_back desk_death desk_death_withdraw", w.boat)
    add(COUNCIL, "council_settings fleet_remembered")
    add(COUNCIL, "earlier_rating_remove", w.past)
    add(ANYONE, "interpretations")
    add(COUNCIL, "interpretation_new", "jch")
    add(COUNCIL, "interpretation_replace", "jch", w.interpretation.number)
    add(COUNCIL, "desk_co_owner desk_co_owner_remove", w.boat, w.co_owner)
    add(COUNCIL, "desk_declare", w.boat, "jch")
    add(COUNCIL, "desk_draft_remove", w.draft)
    add(COUNCIL, "scan", w.scan)
    add(COUNCIL, "fleet_map fleet_rejects", w.unmapped)
    add(COUNCIL, "fleet_mend", w.unmapped, method="post")
    add(ANYONE, "certificate certificate_pdf why api:certificate", number)
    add(ANYONE, "boat api:boat", w.boat)
    add(ANYONE, "public_photo", w.boat, w.photo)
    add(ANYONE, "edition edition_file api:edition", "jch", "2025")
    add(ANYONE, "results", w.race)
    add(ANYONE, "api:certificates api:editions api:openapi-json api:openapi-view api:api-root")
    add(ANYONE, "api:rate set_language", method="post")
    add(ANYONE, "account_login account_signup account_logout account_inactive account_email_verification_sent")
    add(ANYONE, "account_reset_password account_reset_password_done account_reset_password_from_key_done")
    add(ANYONE, "account_confirm_email", "key")
    add(ANYONE, "account_reset_password_from_key", "0", "key")
    # Steps of logging in. Outside one, they send a visitor back to its start, and anyone else home.
    add(LOGGED_IN, "account_confirm_login_code mfa_authenticate")
    # A mailed code never stands in for the password.
    add((), "account_request_reauthentication_code account_confirm_reauthentication_code")

    add(LOGGED_IN, "profile my_boats boat_add my_data account_delete series_ask worksheets regattas")
    add(LOGGED_IN, "account_email account_change_password account_set_password account_reauthenticate")
    add(LOGGED_IN, "mfa_index mfa_activate_totp mfa_deactivate_totp mfa_reauthenticate")
    add(LOGGED_IN, "mfa_view_recovery_codes mfa_generate_recovery_codes mfa_download_recovery_codes")
    add(LOGGED_IN, "simulator_declare", query=f"?from={number}")
    add(LOGGED_IN, "claim", w.boat)
    add(LOGGED_IN, "account_finish")

    add(OWNER, "sale representative", w.boat)
    add(("representative",), "representative_resign", w.boat)
    add(("seller", *OWNERS, *COUNCIL), "fall", w.boat.falls.get(cause="sale"))
    add(COUNCIL, "declaration_mend", w.submitted)
    add(OWNER, "invitation_accept", w.invited.boat, method="post")
    add(("seller", "council"), "invitation_resend", w.invited.boat)
    add(OWNERS, "my_boat attachment_add", w.boat)
    add(OWNERS, "alteration", w.boat, "jch")
    add(OWNERS, "declaration_begin", w.boat, "jch", method="post")
    add(
        OWNERS,
        "declaration declaration_series declaration_sails declaration_documents declaration_withdraw "
        "declaration_worksheet",
        w.draft,
    )
    add(OWNERS, "declaration_step", w.draft, "hull")
    add(OWNERS, "sail_add", w.draft, "bermudan")
    add(OWNERS, "sail_edit", w.draft, 0)
    add(OWNERS, "sail_remove", w.draft, 0, 1, method="post")
    add(OWNERS, "declaration_reopen", w.submitted, method="post")
    add(OWNERS, "work_done", w.approved)
    add(OWNERS + COUNCIL, "attachment", w.photo)
    add(OWNERS, "attachment_remove attachment_show", w.photo, method="post")

    add(
        COUNCIL,
        "council_home queue season roles council_add measurer_add audit_trail edition_list fleet_upload "
        "fleet_export council_inspections",
    )
    add(COUNCIL, "council_remove two_factor_reset", w.council)
    add(COUNCIL, "measurer_remove", w.term)
    add(COUNCIL, "review review_return review_refuse review_adjust review_reclassify", w.submitted)
    add(COUNCIL, "review_validate", w.submitted, method="post")
    add(COUNCIL, "certificate_invalidate certificate_correct", number)
    add(COUNCIL, "claim_decide", w.claim)
    add(COUNCIL, "series_add tolerances", "jch")
    add(COUNCIL, "series_edit", "jch", w.series)
    add(COUNCIL, "series_rule", w.ruling)
    add(COUNCIL, "edition_new", "jch", "2025")
    add(COUNCIL, "edition_edit edition_discard edition_preview edition_preview_csv", w.edition)
    add(COUNCIL, "fleet_template", "csv")
    add(COUNCIL, "fleet_file", w.file)
    add(COUNCIL, "fleet_import fleet_validate fleet_invite fleet_retry", w.file, method="post")
    add(COUNCIL, "report_rule", w.report)

    add(MEASURER, "measurer_home")
    add(MEASURER, "measure_new", "jch")
    add(MEASURER, "visit_measure", w.visit, method="post")
    add(MEASURER, "hand_over", w.measuring, method="post")
    add(MEASURER, "blank_sheet", number)
    add(MEASURER, "inspection_start", number, method="post")
    add(MEASURER, "inspection_discard photo_add inspection_worksheet", w.sheet)
    add(MEASURER, "inspection_save", w.sheet, method="post")
    add(MEASURER, "inspection_correct", w.report, method="post")
    add(MEASURER, "photo_remove", w.sheet_photo, method="post")
    add(MEASURER, "worksheet worksheet_describe worksheet_delete", w.worksheet)
    add(MEASURER, "part_add", w.worksheet, "simpson")
    add(MEASURER, "part_edit", w.worksheet, 0)
    add(MEASURER, "part_remove", w.worksheet, 0, 1, method="post")
    add(OWNERS + COUNCIL + MEASURER, "inspection report_pdf", w.report)
    add(OWNERS + COUNCIL + MEASURER, "photo", w.report_photo)
    add(OWNERS, "report_reply", w.report)
    add(OWNERS + COUNCIL + COMMITTEE, "visit_ask", w.boat, "jch")
    add(OWNER + COUNCIL, "visit_close", w.visit, method="post")

    add(COMMITTEE, "regatta regatta_edit regatta_delete entrants_add rating_list race_add", w.regatta)
    add(COMMITTEE, "ratings_freeze list_undo", w.regatta, method="post")
    add(COMMITTEE, "organisers fleets_make results_final", w.regatta)
    add(("outsider",), "organiser_answer", w.regatta.invitations.get(), method="post")
    add(COUNCIL, "council_regattas")
    add(COUNCIL, "regatta_recognise", w.regatta, method="post")
    add(COUNCIL, "recognition_withdraw", w.regatta)
    add(COMMITTEE, "entrant_edit", w.entrant)
    add(COMMITTEE, "finish_line", w.race)
    add(ANYONE, "overall", w.regatta)
    add(ANYONE, "overall_file", w.regatta, "csv")
    add(ANYONE, "race_worker")
    add(MEASURER, "pontoon")
    add(COMMITTEE, "scoring_export", w.regatta, "halsail")
    add(COMMITTEE, "entrant_remove entrant_refreeze", w.entrant)
    add(COMMITTEE, "entrant_settle", w.entrant, method="post")
    add(COMMITTEE, "race_edit race_times race_abandon race_delete", w.race)
    add(COMMITTEE, "change_undo", w.regatta, w.change, method="post")

    # The same URLs again, for objects in another state.
    rows["declaration (submitted)"] = Row(OWNERS + COUNCIL, reverse("declaration", args=[w.submitted.pk]))
    rows["declaration (the seller’s)"] = Row(COUNCIL, reverse("declaration", args=[w.old.declaration_id]))
    rows["inspection (unsigned)"] = Row(MEASURER, w.sheet.get_absolute_url())
    rows["certificate (ended)"] = Row(ANYONE, w.old.get_absolute_url())
    rows["boat (rated before)"] = Row(ANYONE, w.past.get_absolute_url() + "?on=2019-07-01")
    rows["register (a day before it)"] = Row(ANYONE, reverse("register") + "?on=2019-07-01")
    rows["desk_boat (to complete)"] = Row(COUNCIL, reverse("desk_boat", args=[w.past.boat_id]))
    rows["boat (never certified)"] = Row((), reverse("boat", args=[w.draft.boat_id]))
    rows["api:boat (never certified)"] = Row((), reverse("api:boat", args=[w.draft.boat_id]))
    for page in ("contact", "privacy", "legal"):
        rows[f"about ({page})"] = Row(ANYONE, reverse("about", args=[page]))
    rows["measuring_list (a rig)"] = Row(ANYONE, reverse("measuring_list") + "?rig=gaff_ketch")
    for step in ("rigging", "boat", "rig"):
        rows[f"declaration_step ({step})"] = Row(OWNERS, reverse("declaration_step", args=[w.draft.pk, step]))
    return rows


def url_names(patterns=None, namespace=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            yield from url_names(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace)
        else:
            yield f"{namespace}{pattern.name or pattern.pattern}"


def pages(w):
    """Each URL that can be fetched, with one role that may."""
    return [
        (name, row.allowed[0], row.url) for name, row in permissions(w).items() if row.method == "get" and row.allowed
    ]
