"""A council's past, where it meets the rest of the office."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.errors import Refusal
from accounts.models import OutgoingMail
from boats.acting.co_owners import co_owner_remove
from boats.declarations import sails_save
from boats.models import Boat, CoOwner, Declaration, Note, Notice, Ownership
from boats.ownership import boat_create, invitation_accept
from certificates.desk.listing import owned_boats
from certificates.desk.tidying import boat_remove
from certificates.fleet import importing
from certificates.fleet.people import with_owners
from certificates.models import Certificate, EarlierRating, FleetRow
from certificates.past.removing import earlier_rating_remove
from certificates.reviewing import declaration_return, queue, review_of
from certificates.sales import sale_record
from certificates.submitting import declaration_begin
from jauge import privacy
from jauge.demo.cast import submit, validate
from jauge.waiting import waiting
from regattas.matching import matches
from tests.support import office
from tests.support.cases import FOLDER, sloop
from tests.support.moves import (
    JCH,
    WORD,
    bring_in,
    decide,
    fresh,
    invalidate,
    invite,
    merge,
    preview,
    settle,
    update,
    validate_all,
)
from tests.support.sheets import as_xlsx, table_of
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "db")
PAST = (FOLDER / "council-files/with-a-past.csv").read_bytes()


def send(member, content=PAST, updates=True):
    file = importing.fleet_file_receive(actor=member, name="past", content=content, is_guided=True, updates=updates)
    importing.fleet_import(actor=member, file=settle(file))
    return settle(file)


@pytest.fixture
def moved_in(member, clock):
    return validate_all(member, send(member))


def boat(name):
    return Boat.objects.get(name=f"Essai {name}")


def page(client, name, *args, **query):
    return " ".join(client.get(reverse(name, args=args), query).text.split())


def history(**filters):
    ratings = EarlierRating.objects.filter(**filters).order_by("pk")
    return [(each.season, each.number, each.edition, each.values["ftc"]) for each in ratings]


def test_each_boat_comes_with_her_past_and_only_one_with_a_certificate(moved_in, client):
    assert history() == [
        (2024, "1001", "", 0.7537),
        (2026, "1001", "", 0.7525),
        (2019, "1002", "", 0.7561),
        (2026, "1003", "", 0.7525),
    ]
    certificate = Certificate.objects.get()
    assert (certificate.boat, certificate.reason, certificate.attested_year) == (boat("à jour"), "moved_in", 2024)
    assert (queue().count(), waiting()) == (0, [])
    hers = page(client, "boat", certificate.boat_id, on="2024-07-14")
    assert "2024 · 1001 · Ftc 0.7537" in hers
    assert not any(words in hers for words in ("First certificate", "no valid certificate"))
    assert "give no rating for that season" in page(client, "boat", certificate.boat_id, on="2022-07-14")
    assert "Essai périmé" in page(client, "register", on="2019-07-14")
    assert client.get(f"/api/v1/boats/{boat('périmé').pk}").json()["earlier_ratings"] == [
        {"rule": "jch", "season": 2019, "number": "1002", "edition": "", "values": {"ftc": 0.7561}}
    ]


def test_an_earlier_rating_does_not_answer_for_a_day_since_she_came_in(moved_in, client, clock):
    clock("2026-08-01 12:00")
    assert "no valid certificate" in page(client, "boat", boat("surfaces").pk, on="2026-07-14")
    assert "Essai surfaces" not in page(client, "register", on="2026-07-14")


def test_her_owners_address_and_remarks_are_the_office_s_alone(moved_in, client):
    lapsed, partial = boat("périmé").current_ownership(), boat("surfaces").current_ownership()
    assert (lapsed.invited_email, lapsed.contact_address) == ("", "2 quai d’Essai, 06400 Cannes")
    assert (partial.owner_name, partial.email) == ("Propriétaire Trois", "trois@proprio.example")
    assert [(each.name, each.email) for each in CoOwner.objects.all()] == [
        ("Propriétaire Quatre", "quatre@proprio.example")
    ]
    assert list(Note.objects.order_by("pk").values_list("text", flat=True)) == [
        "Hélice à vérifier",
        "Ne court plus",
        "Surface GV (m²) 25,65 · Surface foc (m²) 21,83",
    ]
    assert "Ne court plus" not in page(client, "boat", lapsed.boat_id)
    assert not OutgoingMail.objects.exists()


@pytest.mark.parametrize(
    ("name", "email", "owners"),
    [
        ("Jean et Marie Essai", "", [("Jean Essai", ""), ("Marie Essai", "")]),
        ("ESSAI Jean et Marie", "j@t.example", [("ESSAI Jean", "j@t.example"), ("ESSAI Marie", "")]),
        (
            "Ann Test & Bob Trial",
            "a@t.example, b@t.example",
            [("Ann Test", "a@t.example"), ("Bob Trial", "b@t.example")],
        ),
        ("Ana Prueba y Luis Ensayo", "sin correo", [("Ana Prueba", ""), ("Luis Ensayo", "")]),
        ("Luis Prueba y Ensayo", "no email", [("Luis Prueba y Ensayo", "")]),
        (
            "Jean Essai et Marie Le Test",
            "marie.letest@t.example",
            [("Marie Le Test", "marie.letest@t.example"), ("Jean Essai", "")],
        ),
        ("Ann Test / Bob Trial", "pas de mail / x@t.example", [("Bob Trial", "x@t.example"), ("Ann Test", "")]),
        ("Ann Test, Bob Trial", "x@t.example y@t.example", [("Ann Test", "x@t.example"), ("Bob Trial", "y@t.example")]),
        ("Ann Test", "x@t.example ; y@t.example", [("Ann Test", "x@t.example")]),
        ("Paul Essai c/o Anne Test", "", [("Paul Essai c/o Anne Test", "")]),
        ("Essai et Fils", "-", [("Essai et Fils", "")]),
        ("Essai", "essai.t.example", [("Essai", "essai.t.example")]),
    ],
)
def test_how_many_owners_a_cell_holds(name, email, owners):
    first, others = with_owners({"owner_name": name, "owner_email": email}, [])
    assert [(each["owner_name"], each["owner_email"]) for each in (first, *others)] == owners


@pytest.mark.parametrize(("country", "address"), [("", "06400 Test"), ("NO", "6400 Test, NO")])
def test_a_workbook_s_postcode_gets_its_zero_back(member, country, address):
    send(member, as_xlsx(table_of(sloop(CP=6400, Ville="Test", Pays=country))))
    assert Ownership.objects.get().contact_address == address


def test_she_is_found_by_any_old_number_on_every_list(member, client, outsider):
    validate_all(member, update(member, sloop(**{"Ftc 2019": 0.78, "N° 2019": "19-044", "attested_year": 2026})))
    certificate = Certificate.objects.get()
    assert certificate.number in page(client, "register", q="19 044")
    assert certificate.number in page(client, "compare", q="19-044")
    assert client.get("/api/v1/certificates?q=19-044").json()["count"] == 1
    assert client.get("/certificates/19-044/").url == reverse("boat", args=[certificate.boat_id])
    assert owned_boats(q="19-044").get().boat == certificate.boat
    [match] = matches(office.regatta_of(outsider, "Boat;Certificate number\n;19-044"))
    assert match.entry == certificate.entry
    assert preview(member, {"certificate": "19-044", "club": "Test"}).rows.get().target.boat == certificate.boat


def test_a_boat_with_no_certificate_is_found_by_her_old_number_and_is_not_valid(moved_in, client, outsider):
    assert "Essai périmé" in page(client, "register", q="1002")
    [match] = matches(office.regatta_of(outsider, "Boat;Certificate number\n;1002"))
    assert (match.boat, match.check, match.entry) == (boat("périmé"), "invalid", None)


def test_rows_for_each_season_under_editions_that_we_do_not_hold_are_one_boat(member):
    seasons = ((2016, "2016", "A1", 0.79), (2025, "2025", "A3", 0.7861), (2021, "2019", "A2", 0.788))
    rows = [sloop(season=year, edition=name, certificate=number, ftc=ftc) for year, name, number, ftc in seasons]
    file = update(member, *rows, sloop(season=2024, build_year=1990, ftc=0.8))
    assert Boat.objects.count() == 2
    assert history(number__startswith="A") == sorted((year, number, name, ftc) for year, name, number, ftc in seasons)
    assert len(file.left_out) == 2


def test_her_earlier_rows_give_every_rating_and_what_they_say_of_the_same_owner(member):
    rows = [
        sloop(season=2021, certificate="A1", ftc=0.79, owner_name="Test seller", remarks="Of the seller"),
        sloop(season=2024, certificate="A2", ftc=0.788, owner_name="Test", owner_email="t@t.example", remarks="Hers"),
        sloop(season=2025, certificate="A3", ftc=0.787, owner_name="Test"),
        sloop(season=2025, certificate="A4", ftc=0.7861, owner_name="Test"),
        sloop(season=2019, certificate="B1", ftc=0.9, lh=8.5),
    ]
    file = update(member, *rows)
    held = Ownership.objects.get(invited_email="t@t.example")
    assert [number for _season, number, *_rest in history(boat=held.boat)] == ["A1", "A2", "A3", "A4"]
    assert ([note.text for note in held.notes.all()], Boat.objects.count()) == (["2024: Hers"], 2)
    assert "about an earlier owner" in str(file.left_out)


def test_namesakes_that_are_known_only_by_their_ratings_are_two_boats(member):
    rows = [{"certificate": number, "name": "Mouette", "Ftc 2019": 0.7 + number / 100} for number in (1, 2, 3)]
    update(member, *rows[:2])
    update(member, rows[2])
    assert EarlierRating.objects.values("boat").distinct().count() == 3


def test_a_namesake_with_another_owner_lends_her_no_past(member):
    validate_all(member, update(member, sloop(owner_name="Ann Test", certificate="1")))
    row = update(
        member, {"name": "Moustique", "owner_name": "Bob Trial", "certificate": "2", "Ftc 2019": 0.9}
    ).rows.get()
    assert (history(), "may be about another boat" in str(row.notes)) == ([], True)


@pytest.mark.parametrize(
    ("rows", "boats"),
    [
        (
            [
                (20, "Mouette", 2024, ""),
                (85, "Mouette", 2024, ""),
                (20, "Mouette", 2025, ""),
                (85, "Mouette", 2025, ""),
            ],
            2,
        ),
        ([(20, "Mouette", 2024, "Ann"), (85, "Mouette", 2025, "Bob")], 2),
        ([(20, "Mouette", 2024, "Ann"), (20, "Sterne", 2025, "")], 2),
        ([(1, "Alpha", 2023, "Ann"), (2, "Bravo", 2023, "Bob"), (1, "Echo", 2024, "Cy"), (2, "Alpha", 2024, "Ann")], 3),
    ],
)
def test_rows_for_each_season_are_told_apart_by_name_number_and_owner(member, rows, boats):
    keys = ("certificate", "name", "season", "owner_name")
    update(member, *({**dict(zip(keys, row, strict=True)), "ftc": 0.7} for row in rows))
    assert (Boat.objects.count(), len(history())) == (boats, len(rows))


@pytest.mark.parametrize(
    "sheets",
    [
        [table_of(sloop(**{"Propriétaire 1": "Ann Test", "Propriétaire 2": "Bob Trial", "Tél. 2": "02"}))],
        [table_of(sloop()), [["Boat", "Owner", "Phone"], ["Moustique", "Ann Test"], ["Moustique", "Bob Trial", "02"]]],
        [table_of(sloop(Prénom="Ann et Bob", Owner="Test et Trial", Tel="01 / 02"))],
    ],
)
def test_a_second_owner_in_columns_or_on_a_row_of_his_own(member, sheets):
    send(member, as_xlsx(*sheets))
    other = CoOwner.objects.get()
    assert (other.ownership.contact_name, other.name, other.telephone) == ("Ann Test", "Bob Trial", "02")


def test_a_sheet_of_owners_gives_their_names_and_not_the_seller_s(member):
    owners = [
        ["Bateau", "Nom", "Prénom", "Adresse", "Jusqu’à"],
        ["Moustique", "Seller", "Sam", "Quay 1", 2020],
        ["Moustique", "Test", "Ann", "Quay 2"],
        ["Moustique", "Trial", "Bob", "Quay 3"],
    ]
    owners = [[*row, *[""] * (5 - len(row)), 2000 if number else "Solde"] for number, row in enumerate(owners)]
    send(member, as_xlsx(table_of(sloop()), owners))
    other = CoOwner.objects.get()
    assert (other.ownership.contact_name, other.ownership.contact_address) == ("Ann Test", "Quay 2")
    assert (other.name, other.address) == ("Bob Trial", "Quay 3")


def test_rows_for_each_season_need_not_repeat_her_owner_her_sails_or_a_rating(member):
    hull = {key: value for key, value in sloop(certificate="7").items() if key != "sails"}
    seasons = [{"season": 2023, "ftc": 0.7, "owner_name": "Ann Test"}, {"season": 2024}, {"season": 2025, "ftc": 0.71}]
    sails = [["Certificate", "Sail", "P", "E"], [7, "Main", 8, 3], [7, "Main", 7, 3]]
    file = send(member, as_xlsx(table_of(*(hull | each for each in seasons)), sails))
    assert (Ownership.objects.get().contact_name, len(history())) == ("Ann Test", 2)
    assert (len(queue().get().submitted["sails"]), "several mainsails" in str(file.left_out)) == (2, True)


def test_two_ratings_of_her_last_season_under_one_number_are_both_kept(member):
    rated = ((2024, 0.7), (2025, 0.71), (2025, 0.72))
    update(member, *(sloop(certificate="7", season=season, ftc=ftc) for season, ftc in rated))
    assert [ftc for *_rest, ftc in history()] == [0.7, 0.71, 0.72]


def test_a_later_file_s_staysail_does_not_replace_her_jib(moved_in, member):
    row = preview(member, {"certificate": 1001, "Trinquette HLU": 6, "Trinquette HLP": 2}).rows.get()
    assert sorted(sail["hlu"] for sail in row.data["sails"] if "hlu" in sail) == [6, 8.45]


def test_two_owners_whom_the_office_has_under_one_name_are_no_stranger(member):
    update(member, sloop())
    Ownership.objects.update(contact_name="Ann et Bob Test")
    update(member, sloop(owner_name="Ann et Bob Test", remarks="Paid"))
    assert (Note.objects.get().text, CoOwner.objects.get().name) == ("Paid", "Bob Test")


def test_sisters_with_one_name_and_two_numbers_both_come_in_and_once(member):
    sisters = [sloop(certificate=number, ftc=0.7861) for number in ("20", "85")]
    assert update(member, *sisters).rows.filter(twin__isnull=False).count() == 1
    update(member, *sisters, updates=False)
    assert Boat.objects.count() == 2


def test_a_rating_with_no_season_is_her_present_one(member):
    assert update(member, sloop(ftc=0.7861, **{"Ftc 2019": 0.78})).rows.get().declaration.attested_year == 2026


def test_a_later_file_with_some_of_her_sails_keeps_the_others(member, owner):
    certificate = office.certify(owner, member)
    main = next(sail for sail in certificate.data["sails"] if sail["kind"] == "gaff" and sail["mast"] == "main")
    cells = {f"GV {key}": value for key, value in main.items() if isinstance(value, float)}
    assert preview(member, {"certificate": certificate.number, **cells}).rows.get().is_known


def test_another_boat_under_her_number_is_not_validated_in_bulk(moved_in, member):
    validate_all(member, update(member, sloop(certificate="1002", attested_year=2026)))
    assert "Is she the same boat?" in [each.text for each in review_of(queue().get()).concerns][-1]


def test_a_second_owner_from_a_file_is_not_mailed_before_the_first(member):
    update(member, sloop(owner_name="Ann Test et Bob Trial", owner_email="a@t.example ; b@t.example"))
    decide(declaration_return, member)
    assert not OutgoingMail.objects.exists()


def test_an_owner_by_post_is_told_of_a_later_certificate_and_of_nothing_untrue(member, settings):
    file = update(member, sloop(owner_name="Test", owner_address="Test quay", **{"Ftc 2025": 0.7}))
    invite(member, file)
    validate_all(member, file, with_disagreements=True)
    assert "0.7000" in Notice.objects.get(is_to_print=True).letter.replace(",", ".")


def test_a_welcome_that_quotes_a_fallen_certificate_is_not_printed(member):
    file = update(member, sloop(owner_name="Test", owner_address="Test quay"))
    invite(member, validate_all(member, file))
    invalidate(member, Certificate.objects.get())
    assert Notice.objects.get(topic="welcome").is_recalled


def test_with_nobody_to_mend_it_a_file_in_our_own_headings_does_without_a_faulty_extra(member):
    row = bring_in(member, sloop(**{"Language": "Deutsch", "Ftc 2024": "voir 2023", "Ftc 2023": 0.78})).rows.get()
    assert (str(row.notes).count("is left out"), history()) == (2, [(2023, "", "", 0.78)])


def test_a_refused_row_keeps_no_record_of_her_owner(member):
    assert preview(member, sloop(owner_name="Test", owner_email="a@t.example (office)")).rows.get().record == {}


def test_a_sheet_of_earlier_ratings_is_joined_to_its_boats(member):
    ratings = [["Boat", "Season", "Certificate", "Edition", "Ftc"], ["Moustique", 2017, "17-3", 2016, 0.79]]
    ratings.append(["Moustique", 2017, "17-9", 2016, 0.78])
    others = [["Boat", "Owner", "Ftc 2015"], ["Moustique", "Test owner", 0.77]]
    send(member, as_xlsx(table_of(sloop()), ratings, others))
    assert history() == [(2015, "", "", 0.77), (2017, "17-3", "2016", 0.79), (2017, "17-9", "2016", 0.78)]
    assert Ownership.objects.get().contact_name == "Test owner"


@pytest.mark.parametrize(("heading", "cell"), [("Ftc 2024", 75.37), ("Ftc 2031", 0.75), ("Ftc 2024", "0,7x")])
def test_an_earlier_rating_that_cannot_be_is_an_error_in_its_column(member, heading, cell):
    assert [column for column, _why in preview(member, sloop(**{heading: cell})).rows.get().errors] == [heading]


def test_a_gap_in_a_boat_that_has_not_lapsed_is_still_a_slip(member):
    assert preview(member, sloop(hull_type=None, **{"Ftc 2025": 0.78})).stage == "refused"
    assert preview(member, sloop(bh="wide", **{"Ftc 2019": 0.78})).stage == "refused"


def test_a_boat_that_waits_for_review_shows_her_past_once_she_has_had_it(member, client):
    update(member, sloop(certificate="77", **{"Ftc 2025": 0.78}))
    assert client.get("/certificates/77/").status_code == 404
    assert "Moustique" not in page(client, "register", q="moustique") + page(client, "register", on="2025-07-01")
    decide(declaration_return, member)
    assert "Moustique" in page(client, "register", q="moustique")


@pytest.mark.parametrize(
    ("past", "why"),
    [
        ({"Ftc 2024": 0.7871}, "Edition · Modern 2"),
        ({"Ftc 2024": 0.7}, "“Other” is what her present figures do not explain"),
        ({"Ftc 2019": 0.7}, "an edition of the rule that this office does not hold"),
    ],
)
@pytest.mark.parametrize("is_invited_first", [False, True])
def test_her_owner_is_told_why_her_rating_differs(member, past, why, is_invited_first):
    owner = {"owner_email": "un@test.example", "owner_language": "en", "attested_year": 2026}
    file = update(member, sloop(**past, **owner))
    for step in (invite, lambda *both: validate_all(*both, with_disagreements=True))[:: 1 if is_invited_first else -1]:
        step(member, file)
    said = OutgoingMail.objects.filter(to="un@test.example").latest("pk").body
    assert f"Her rating is now Ftc 0.7861. Her last before this register was {next(iter(past.values())):.4f}" in said
    assert why in said


def test_every_owner_is_asked_to_complete_by_mail_or_by_letter_and_once(moved_in, member, settings, as_user):
    settings.LANGUAGE_CODE = "en"
    invite(member, moved_in)
    invite(member, moved_in)
    said = dict(OutgoingMail.objects.values_list("to", "body"))
    assert OutgoingMail.objects.count() == 3
    assert "Here is why" not in said["un@proprio.example"]
    assert "please complete her declaration" in said["trois@proprio.example"]
    assert "please complete her declaration" in said["quatre@proprio.example"]
    assert "last declared in 2019" in Notice.objects.get(is_to_print=True).letter
    assert "9.25" in page(as_user(member), "letters")


def test_her_owner_completes_what_is_already_filled_in(moved_in, member, as_user):
    invite(member, moved_in)
    owner = office.person("trois")
    owner.email = "trois@proprio.example"
    owner.save()
    held = boat("surfaces").current_ownership()
    invitation_accept(actor=owner, ownership=held)
    client = as_user(owner)
    assert "Complete her declaration" in page(client, "my_boats")
    assert "9.25" in client.post(reverse("declaration_begin", args=[held.boat_id, "jch"]), follow=True).text
    draft = Declaration.objects.get(status="draft")
    assert client.get(reverse("declaration_sails", args=[draft.pk])).status_code == 200
    main, jib = draft.draft["sails"]
    sails_save(actor=owner, declaration=draft, sails=[main | {"p": 10.8, "e": 4.13}, jib | {"hlu": 8.45, "hlp": 4.95}])
    issued = validate(member, submit(owner, fresh(draft)))
    assert (issued.entry.main_value, issued.old_number, issued.reason) == (0.7525, "1003", "moved_in")


def test_a_buyer_starts_from_the_same_figures(moved_in, member):
    held = boat("périmé").current_ownership()
    bought = sale_record(actor=member, ownership=held, sold_on=date(2026, 6, 1), email="", word=WORD)
    assert declaration_begin(actor=member, ownership=bought, rule=JCH, word=WORD).draft["lh"] == 9.25


def test_a_later_file_completes_her_and_makes_no_second_boat(moved_in, member):
    sails = {"GV P": 10.8, "GV E": 4.13, "Foc HLU": 8.45, "Foc HLP": 4.95}
    update(member, {"N° JCH": 1003, "Nom": "Essai surfaces", "club": "Test"})
    assert not queue().exists()
    update(member, {"N° JCH": 1003, "Nom": "Essai surfaces", **sails})
    issued = validate(member, queue().get())
    assert (issued.boat, issued.entry.main_value, issued.data["club"]) == (boat("surfaces"), 0.7525, "Test")
    send(member)
    assert (Boat.objects.count(), queue().count()) == (3, 0)


def counts():
    return [model.objects.count() for model in (Boat, Declaration, EarlierRating, Note, CoOwner)]


@pytest.mark.parametrize("updates", [True, False])
def test_the_same_file_again_brings_back_nothing_that_was_removed(moved_in, member, updates):
    co_owner_remove(actor=member, co_owner=CoOwner.objects.get(), word=WORD)
    earlier_rating_remove(actor=member, rating=EarlierRating.objects.get(season=2024), reason="A slip")
    before = counts()
    send(member, updates=updates)
    assert counts() == before
    send(member, PAST.replace(b"0,7537", b"0,7538").replace(b"0,7561", b"0,7562"), updates)
    assert history(season__lt=2026) == [(2019, "1002", "", 0.7561), (2024, "1001", "", 0.7538)]


@pytest.mark.parametrize("updates", [True, False])
def test_an_office_that_has_moved_in_already_adds_its_past_but_not_its_own_ratings(member, client, updates):
    validate_all(member, update(member, sloop()))
    update(member, sloop(**{"Ftc 2024": 0.7871, "Ftc 2026": 0.7861}), updates=updates)
    assert history() == [(2024, "", "", 0.7871)]
    assert "First certificate" not in page(client, "boat", Boat.objects.get().pk)


def test_new_remarks_on_the_seller_are_not_filed_with_the_buyer(moved_in, member):
    held = boat("à jour").current_ownership()
    bought = sale_record(actor=member, ownership=held, sold_on=date(2026, 6, 10), email="", word=WORD)
    file = update(member, {"N° JCH": 1001, "Remarques": "Owes his fee"})
    assert "may be about another owner" in str(file.rows.get().notes)
    assert not bought.notes.exists()


def test_a_deleted_account_leaves_a_file_that_is_not_yet_imported(member):
    leaver = office.person("leaver")
    preview(member, sloop(owner_name="Ann Test et Bob Trial", owner_email=f"a@t.example ; {leaver.email}"))
    privacy.account_delete(actor=leaver)
    assert "Trial" not in str(FleetRow.objects.get().record)


def test_a_merge_carries_her_past_and_her_figures_to_the_record_that_is_kept(moved_in, member, client):
    kept = boat_create(actor=member, owner=None, name="Kept").boat
    merge(member, kept, boat("périmé"))
    assert "0.7561" in page(client, "boat", kept.pk)
    assert reverse("boat", args=[kept.pk]) in page(client, "register", q="1002")
    assert declaration_begin(actor=member, ownership=kept.current_ownership(), rule=JCH, word=WORD).draft["lh"] == 9.25


def test_a_merge_says_the_same_past_once(member):
    update(member, *(sloop(name=name, **{"Ftc 2019": 0.78}) for name in ("One", "Two")))
    merge(member, *Boat.objects.all())
    assert len(history()) == 1


def test_a_certified_record_is_not_merged_into_one_with_only_a_past(member, clock):
    update(member, sloop(name="Old", **{"Ftc 2019": 0.78}))
    validate_all(member, update(member, sloop(name="New", lh=7.05)))
    clock("2031-06-01 12:00")
    with refused("the other way round"):
        merge(member, Boat.objects.get(name="Old"), Boat.objects.get(name="New"))


def test_a_boat_leaves_the_register_when_she_is_removed_or_her_last_rating_is(moved_in, member, client):
    boat_remove(actor=member, boat=boat("périmé"), reason="Not ours")
    earlier_rating_remove(actor=member, rating=(gone := EarlierRating.objects.get(number="1003")), reason="Not hers")
    assert [each.name for each in Boat.objects.filter(is_public=True)] == ["Essai à jour"]
    assert history(number="1002") == []
    with refused("already been decided"):
        earlier_rating_remove(actor=member, rating=gone, reason="Not hers")


def test_only_an_impartial_member_with_a_reason_removes_a_rating(member, outsider):
    update(member, sloop(owner_email=member.email, **{"Ftc 2019": 0.78}))
    with pytest.raises(PermissionDenied):
        earlier_rating_remove(actor=outsider, rating=EarlierRating.objects.get(), reason="Too high")
    with pytest.raises(Refusal, match="reason"):
        earlier_rating_remove(actor=member, rating=EarlierRating.objects.get(), reason="")
    with refused("their own boat"):
        earlier_rating_remove(actor=member, rating=EarlierRating.objects.get(), reason="Too high")
