"""What the council can do about mail that does not go."""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.errors import Refusal
from accounts.mail import council, mail_for, notify
from accounts.models import AuditRecord, MailServer, OutgoingMail, RefusedAddress, User
from accounts.outbox.delivery import mail_empty, send_through
from accounts.outbox.server import PATIENCE, is_set_by_environment
from accounts.outbox.troubles import Trouble, failure_of

_TESTED = gettext_noop("Sent a test email")


def _make_due(mails: QuerySet[OutgoingMail]) -> int:
    """Clearing the trouble keeps a second press off one that is being sent by then."""
    return mails.exclude(trouble="").update(due_at=timezone.now(), failed_at=None, trouble="")


def _held_up() -> QuerySet[OutgoingMail]:
    return OutgoingMail.unsent().exclude(trouble=Trouble.ADDRESS)


def mail_test(*, actor: User, server: MailServer | None) -> None:
    """Writes to her at once, and refuses with the reason if that fails."""
    require_council(actor)
    text = gettext_noop("The office’s mail works. Answer this one, to see that answers reach the council.")
    try:
        send_through(server, mail_for(actor, gettext_noop("A test"), text, reverse("council_home"), {}), PATIENCE)
    except Exception as error:
        failure = failure_of(error)
        reply = _("The reply was: %(reply)s") % {"reply": failure.reply} if failure.reply else ""
        raise Refusal(" ".join([_("The test did not go."), str(failure.trouble.label), reply]).strip()) from error
    audit(actor, _TESTED)


def was_mail_tested() -> bool:
    # Earlier releases sent the test through the outbox.
    queued = OutgoingMail.objects.filter(once__startswith="test-mail:", due_at=None, failed_at=None, last_error="")
    return AuditRecord.objects.filter(action=_TESTED).exists() or queued.exists()


def _password_kept(server: MailServer) -> str:
    """Only for the same account at the same place: another server could read it."""
    place = {name: getattr(server, name) for name in ("host", "port", "encryption", "user")}
    if same := MailServer.objects.filter(**place).first():
        return same.password
    raise Refusal(_("Give the password of this mail account."), "password")


def mail_server_set(*, actor: User, server: MailServer) -> None:
    """Saves it only if a test gets through. Whoever runs it can read every login link, so the whole council is told."""
    require_council(actor)
    if is_set_by_environment():
        raise Refusal(_("The mail server is set by EMAIL_URL on the office’s server, which wins over this page."))
    if server.user and not server.password:
        server.password = _password_kept(server)
    mail_test(actor=actor, server=server)
    with transaction.atomic():
        server.pk = 1
        server.save()
        audit(actor, gettext_noop("Set the mail server"), server.host)
        _make_due(_held_up())
        notify(
            [member for member in council() if member != actor],
            gettext_noop("The mail server has been changed"),
            gettext_noop("%(member)s has set %(host)s as the office’s mail server."),
            reverse("mail"),
            member=actor,
            host=server.host,
        )


@transaction.atomic
def mail_send_again(*, actor: User, pk: int | None = None) -> int:
    """That one or, with none, all but those whose address was refused."""
    require_council(actor)
    count = _make_due(_held_up() if pk is None else OutgoingMail.unsent().filter(pk=pk))
    if count:
        audit(actor, gettext_noop("Sent failed mail again"), count)
    return count


@transaction.atomic
def mail_give_up(*, actor: User, pk: int) -> None:
    require_council(actor)
    if not mail_empty(OutgoingMail.unsent().filter(pk=pk).exclude(trouble=""), "Given up"):
        raise Refusal(_("This mail has gone, or is being sent."))
    audit(actor, gettext_noop("Gave up a mail"))


@transaction.atomic
def mark_clear(*, actor: User, address: str) -> None:
    """She is mailed again from now on. The audit trail is for ever, so it does not name the address."""
    require_council(actor)
    if RefusedAddress.objects.filter(address=address).delete()[0]:
        audit(actor, gettext_noop("Cleared a refused address"))
