"""Owners who have no account: one to invite, one whose address fails, one who only gets letters, and a double."""

from datetime import date

from django.utils import timezone

from accounts.calendar import today
from accounts.invitations.inviting import role_offer
from accounts.models import OutgoingMail, RefusedAddress, User
from accounts.outbox.troubles import Trouble
from accounts.people import user_create
from boats.acting.co_owners import co_owner_save
from boats.acting.instructions import Word, contact_correct
from boats.declarations import declaration_start
from boats.models import Ownership
from boats.ownership import boat_create, ownerships_of
from boats.thread.posting import post_write
from certificates.desk.story import note_write
from certificates.fleet import importing
from certificates.retiring.services import boat_retire, death_note
from certificates.seasons import owners_remind, season_renew
from jauge.about.editing import letterhead_save
from jauge.demo import fleet
from jauge.demo.cast import Cast, submit, validate
from jauge.handover.keeping import keepers_save
from jauge.models import Keeper
from rules.catalogue import DEFAULT_RULE, RULES
from rules.interpretations.publishing import interpretation_publish

_GONE, _NO_MAILBOX = "gone@demo.example", "550 Demo: no such mailbox"
_OWN_HEADINGS = """Bateau;An. plan;An. constr.;Carène;Matériau coque;Long. coque;Flottaison;Bau maxi;T.E.;\
Gréement;Hélice;\
Classe perf.;Tissu;Winchs;GV P;GV E;Génois guindant;Génois LP;Propriétaire;Cotisation
Demo Un;1962;1965;Classique 2;Bois;7,54;5,78;2,44;1,15;Sloop marconi;Repliable;3;2;oui;7,95;3,58;9,2;4,2;Demo;oui
Demo Deux;1971;1979;Classique 3;CP;9,63;7,4;2,89;165;Sloop marconi;Sans;3;2;oui;9,7;3,03;10,9;5,63;Demo;non
"""
_WITH_A_PAST = """N° JCH;Nom du bateau;Année de construction;Gréement;LH;Surface GV (m²);Surface foc (m²);\
Ftc 2019;Ftc 2021;Propriétaire;Courriel;Adresse;CP;Ville;Remarques
1001;Demo Sterne;1957;Sloop marconi;9,25;25,65;21,83;0,7561;0,7549;Demo Un et Demo Deux;pas de mail;1 Demo quay;\
06400;Demo harbour;Demo: a made-up remark.
1002;Demo Fulmar;1936;Cotre aurique;8,25;;;0,7120;;Demo Trois;pas de mail;2 Demo quay;29200;Demo harbour;
"""


def _move_in(secretary: User) -> None:
    """Two boats that are known only by their past, of which one is retired and her owner has died."""
    file = importing.fleet_file_receive(actor=secretary, name="demo-past.csv", content=_WITH_A_PAST.encode())
    importing.fleet_import(actor=secretary, file=importing.fleet_file_advance(file))
    importing.fleet_files_advance()
    lost = Ownership.objects.get(boat__name="Demo Fulmar")
    death_note(actor=secretary, ownership=lost)
    boat_retire(actor=secretary, ownership=lost, reason="Demo: laid up for good.")


def _interpret(secretary: User) -> None:
    earlier = None
    for text in ("Demo: a made-up ruling.", "Demo: a made-up ruling. A propeller that feathers counts as folding."):
        earlier = interpretation_publish(
            actor=secretary,
            rule=RULES[DEFAULT_RULE],
            clause="D.2.1.5",
            title="Demo: feathering propellers",
            text=text,
            decided_on=today(),
            replaces=earlier,
        )


def _for_an_owner(cast: Cast, secretary: User, name: str, like: str, email: str) -> Ownership:
    word = Word(f"Demo owner of {name}", "letter", "Demo: a made-up letter.")
    held = boat_create(actor=secretary, owner=None, name=name)
    contact = {"contact_name": word.given_by, "contact_address": "1 Demo quay\nDemo harbour", "contact_language": "fr"}
    contact_correct(
        actor=secretary, ownership=held, word=word, email=email, sends_invitation="gone" in email, **contact
    )
    draft = {**fleet.figures()[like], "name": name, "sail_number": ""}
    declaration = declaration_start(actor=secretary, ownership=held, rule=RULES[DEFAULT_RULE], draft=draft, word=word)
    validate(cast.council, submit(secretary, declaration))
    return held


def build(cast: Cast) -> None:
    year = today().year
    secretary = user_create(email="secretary@demo.example", name="Demo secretary", password=None, is_council=True)
    letterhead_save(
        actor=secretary, contact_name="Demo secretary", contact_email="council@demo.example", address="Demo quay"
    )
    keepers_save(
        actor=secretary,
        changed=[
            Keeper(thing=Keeper.Thing.DOMAIN, member=secretary, notes="Demo registrar, paid each March."),
            Keeper(thing=Keeper.Thing.SERVER, member=cast.council, other="Demo volunteer", notes="Demo host."),
            Keeper(thing=Keeper.Thing.MAIL, member=secretary, notes="Demo: the password is in the club’s safe."),
            Keeper(thing=Keeper.Thing.BACKUPS, member=cast.council),
        ],
    )
    with fleet.on(date(year - 1, 5, 5)):
        by_post = _for_an_owner(cast, secretary, "Demo Goéland", "Petit Courlis", "")
        _for_an_owner(cast, secretary, "Demo Cormoran", "Marie-Galante", "cormoran@demo.example")
        _for_an_owner(cast, secretary, "Demo Pétrel", "Petit Courlis", _GONE)
    co_owner_save(
        actor=secretary,
        ownership=by_post,
        word=Word("Demo owner of Demo Goéland", "telephone"),
        name="Demo second owner",
        email="second@demo.example",
        language="es",
    )
    RefusedAddress.objects.create(address=_GONE, reply=_NO_MAILBOX)
    with fleet.on(date(year, 2, 15)):
        season_renew()
    owners_remind()
    note_write(actor=secretary, boat=by_post.boat, text="Demo: has no computer. Telephone after six.")
    boat_create(actor=secretary, owner=None, name="Demo Goeland")
    post_write(
        actor=cast.owner, ownership=ownerships_of(cast.owner)[0], text="Demo: does a new tiller count as a change?"
    )
    role_offer(actor=secretary, email="colleague@demo.example")
    _move_in(secretary)
    _interpret(secretary)
    file = importing.fleet_file_receive(
        actor=secretary, name="demo-fleet.csv", content=_OWN_HEADINGS.encode(), is_guided=True
    )
    importing.fleet_file_advance(file)


def refused_mail() -> None:
    OutgoingMail.objects.create(
        to=_GONE,
        subject="Demo Pétrel: you are named as her owner",
        body="Demo: a made-up invitation.",
        due_at=None,
        failed_at=timezone.now(),
        trouble=Trouble.ADDRESS,
        last_error=_NO_MAILBOX,
    )
