"""Boats, and who looks after them. A sale ends certificates, so that step belongs to `certificates`."""

from collections.abc import Callable
from datetime import date
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require
from accounts.audit import audit
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.mail import addressee, council, notify, whom_to_ask
from accounts.models import User
from boats.models import OPEN, AddressSource, Boat, Claim, Ownership, Status
from boats.representatives import representative_tie
from rules.core.typed import fold

invitation_news: list[Callable[[Ownership], list[str]]] = []
"""Where the app above this one adds paragraphs to an invitation, in the active language."""


def boat_lock(boat_id: UUID) -> Boat:
    """Every change to a boat, her declarations or her certificates takes this first, and so waits its turn."""
    return Boat.objects.select_for_update(no_key=True).get(pk=boat_id)


def history_lock(boat_id: UUID) -> Boat:
    """The lock of the record that stands for her today. It guards those that were merged into it too."""
    merged_into = Boat.objects.values_list("merged_into", flat=True).get(pk=boat_id)
    boat = boat_lock(merged_into or boat_id)
    return history_lock(boat.pk) if boat.merged_into_id else boat


def ownership_lock(ownership: Ownership, *, even_if_removed: bool = False) -> Ownership:
    """Refuses a record that is removed or merged, which a page left open could otherwise bring back to life."""
    if boat_lock(ownership.boat_id).is_removed and not even_if_removed:
        raise Refusal(_("She has changed hands or been removed since this page was opened. Open her page again."))
    return Ownership.objects.select_related("boat", "owner").get(pk=ownership.pk)


def require_in_service(ownership: Ownership) -> None:
    if ownership.retired_on:
        raise Refusal(_("She is retired. The council must bring her back first."))


def require_past(day: date, field: str) -> None:
    if day > today():
        raise Refusal(_("This date is in the future. Give today’s date or an earlier one."), field)


def ownerships_of(user: User) -> QuerySet[Ownership]:
    managed = Ownership.objects.filter(Q(owner=user) | Q(representative=user), until=None)
    return managed.select_related("boat").order_by("boat__name_key")


def invitations_for(user: User) -> QuerySet[Ownership]:
    """Never one that she sent, whatever her address has become. A member's own boat in an import is let through."""
    waiting = Ownership.objects.filter(owner=None, until=None, invited_email=user.email).exclude(invited_at=None)
    return waiting.exclude(invited_by=user, **({"since__isnull": False} if user.is_council else {}))


def require_another_address(actor: User, email: str) -> None:
    if email.lower() == actor.email:
        raise Refusal(_("This is your own address. Give her owner’s."), "email")


def lookalikes(name: str, sail_number: str) -> QuerySet[Boat]:
    """Boats, public or not, that may be the same one."""
    sail = fold(sail_number) or "-"
    under_any_rule = Boat.objects.filter(entries__sail_key=sail, entries__is_current=True)
    alike = Q(name_key=fold(name) or "-") | Q(sail_key=sail) | Q(pk__in=under_any_rule)
    return Boat.objects.filter(alike, is_removed=False)


@transaction.atomic
def boat_create(*, actor: User, owner: User | None, name: str, sail_number: str = "") -> Ownership:
    require(owner == actor or actor.is_council or actor.is_measurer)
    boat = Boat()
    boat.call(name, sail_number)
    boat.save(force_insert=True)
    audit(actor, gettext_noop("Added a boat"), boat, boat_id=boat.pk)
    return Ownership.objects.create(boat=boat, owner=owner)


def _needs_a_certificate(ownership: Ownership) -> bool:
    """Not if she holds one, nor if a file has brought in her figures and they wait for the council."""
    held = list(ownership.boat.entries.filter(is_current=True))
    if held:
        return not all(entry.is_valid for entry in held)
    return not ownership.declarations.filter(status=Status.SUBMITTED).exists()


def _closing(ownership: Ownership) -> str:
    return "\n\n".join([*(paragraph for news in invitation_news for paragraph in news(ownership)), whom_to_ask()])


def invite(actor: User, ownership: Ownership, email: str, source: AddressSource | None = None) -> None:
    """Unless `source` says otherwise, a member or a measurer speaks for the office, and anyone else is the seller."""
    if ownership.has_died:
        raise Refusal(_("This owner has died. Give the details of whoever has the boat now."))
    speaks_for_the_office = actor.is_council or actor.is_measurer
    ownership.address_set(email, source or (AddressSource.OFFICE if speaks_for_the_office else AddressSource.SELLER))
    # A member's own boat can be in a file that she sends.
    ownership.invited_by, ownership.invited_at = None if email == actor.email else actor, timezone.now()
    ownership.save()
    why = (
        gettext_noop(
            "%(office)s keeps the rating certificates of classic yachts. You have been named to it as the owner of "
            "%(boat)s, who needs a certificate in your name to race. To ask for one, sign up or log in with this email "
            "address at the link below.\n\n%(ask)s"
        )
        if _needs_a_certificate(ownership)
        else gettext_noop(
            "%(office)s keeps the rating certificates of classic yachts, and its records name you as the owner of "
            "%(boat)s. You can now look after her certificate online: download it, and declare a change or a sale. "
            "To do so, sign up or log in with this email address at the link below. You need do nothing otherwise."
            "\n\n%(ask)s"
        )
    )
    reader = addressee(email, ownership.language)
    reader.name = reader.name or ownership.contact_name
    notify(
        [reader],
        gettext_noop("%(boat)s: you are named as her owner"),
        why,
        reverse("my_boats"),
        boat=f"{ownership.boat} ({ownership.boat.sail_number})" if ownership.boat.sail_number else ownership.boat,
        office=settings.JAUGE_AUTHORITY,
        ask=lazy(_closing, str)(ownership),
    )
    audit(actor, gettext_noop("Invited an owner"), ownership.boat, boat_id=ownership.boat_id)


def invitations_to_buyers(seller: User) -> list[Ownership]:
    """Those that rest on his word alone, and are not yet accepted."""
    sent = Ownership.objects.filter(invited_by=seller, address_source=AddressSource.SELLER, owner=None, until=None)
    return [ownership for ownership in sent if may_invite(seller, ownership)]


def may_invite(user: User, ownership: Ownership) -> bool:
    """The council, or whoever gave the address, for as long as she is what she was then: its seller, or a measurer."""
    is_hers_to_mend = ownership.owner_id is None and ownership.invited_by_id == user.pk
    if ownership.address_source == AddressSource.SELLER:
        # Once the office holds anything of the buyer's, a new address would hand it to someone else.
        has_details = ownership.contact_name or ownership.contact_telephone or ownership.contact_address
        return user.is_council or (is_hers_to_mend and not has_details and not ownership.has_papers)
    is_measuring = ownership.declarations.filter(measurer=user, status__in=OPEN).exists()
    return user.is_council or (is_hers_to_mend and is_measuring and user.is_measurer)


@transaction.atomic
def invitation_resend(*, actor: User, ownership: Ownership, email: str) -> None:
    ownership = ownership_lock(ownership)
    if (ownership.owner_id or ownership.until) and (actor.is_council or ownership.invited_by_id == actor.pk):
        raise Refusal(_("This boat already has her owner."))
    require(may_invite(actor, ownership))
    require_another_address(actor, email)
    source = AddressSource.OFFICE if actor.is_council else AddressSource(ownership.address_source)
    invite(actor, ownership, email, source)


@transaction.atomic
def invitation_accept(*, actor: User, ownership: Ownership) -> None:
    ownership = ownership_lock(ownership)
    require(invitations_for(actor).filter(pk=ownership.pk).exists())
    ownership.owner, ownership.invited_email = actor, ""
    ownership.save()
    audit(actor, gettext_noop("Accepted a boat"), ownership.boat, boat_id=ownership.boat_id)


@transaction.atomic
def representative_name(*, actor: User, ownership: Ownership, email: str) -> None:
    """An empty address removes the representative."""
    ownership = ownership_lock(ownership)
    require(ownership.owner_id == actor.pk and ownership.until is None)
    if email and email == ownership.representative_email:
        return
    if email == actor.email:
        raise Refusal(_("This is your own address. Give your representative’s."), "email")
    ownership.representative, ownership.representative_email = None, email
    ownership.save()
    action = gettext_noop("Named a representative") if email else gettext_noop("Removed a representative")
    audit(actor, action, ownership.boat, boat_id=ownership.boat_id)
    if email:
        if known := User.objects.filter(email=email, is_active=True, emailaddress__verified=True).first():
            representative_tie(ownership, known)
        subject = gettext_noop("%(boat)s: you now represent her owner")
        text = gettext_noop("Sign up or log in with this email address to look after her declarations.")
        notify([addressee(email, actor.language)], subject, text, reverse("my_boats"), boat=ownership.boat)


@transaction.atomic
def claim_open(*, actor: User, boat: Boat, sold_on: date | None, message: str) -> Claim:
    boat = boat_lock(boat.pk)
    require(boat.is_public and not boat.is_removed)
    if boat.current_ownership().owner_id == actor.pk:
        raise Refusal(_("She is already yours."))
    if boat.claims.filter(claimant=actor, granted=None).exists():
        raise Refusal(_("Your claim is already with the council."))
    if sold_on:
        require_past(sold_on, "sold_on")
    claim = Claim.objects.create(boat=boat, claimant=actor, sold_on=sold_on, message=message)
    audit(actor, gettext_noop("Claimed a boat"), boat, boat_id=boat.pk)
    subject, text = gettext_noop("%(boat)s: a claim to decide"), gettext_noop("Someone says that %(boat)s is theirs.")
    notify(council(), subject, text, reverse("claim_decide", args=[claim.pk]), boat=boat)
    return claim
