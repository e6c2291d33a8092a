"""The council's own words, to one owner or to many."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.conf import settings
from django.db import transaction
from django.utils.functional import lazy
from django.utils.translation import get_language, gettext_noop

from accounts.access import require_council
from accounts.audit import audit
from accounts.models import User
from boats.letters.telling import tell
from boats.models import Ownership

Texts = Mapping[str, tuple[str, str]]
"""A language → the subject and the text."""


@dataclass(frozen=True)
class Copy:
    ownership: Ownership
    language: str
    subject: str
    text: str


def copies(ownerships: Iterable[Ownership], texts: Texts) -> list[Copy]:
    """One for each owner, however many boats she has, in her language or else in the office's."""
    by_owner: dict[object, list[Ownership]] = {}
    for ownership in (each for each in ownerships if not each.retired_on):
        # A boat with another owner has a copy of her own, which names no other boat.
        is_hers_alone = ownership.email and not ownership.co_owners.all()
        by_owner.setdefault(ownership.email if is_hers_alone else ownership.pk, []).append(ownership)
    made = []
    for first, *others in by_owner.values():
        language = next(code for code in (first.language, settings.LANGUAGE_CODE, *texts) if code in texts)
        boats = ", ".join(ownership.boat.name for ownership in (first, *others))
        made.append(Copy(first, language, *(words.replace("{boat}", boats) for words in texts[language])))
    return made


def _in_her_language(copy: Copy, texts: Texts, part: int) -> str:
    """Another owner of the boat may read another language than the first."""
    if get_language() == copy.language or get_language() not in texts:
        return (copy.subject, copy.text)[part]
    return texts[get_language()][part].replace("{boat}", copy.ownership.boat.name)


@transaction.atomic
def owners_write(*, actor: User, ownerships: Iterable[Ownership], texts: Texts, topic: str) -> None:
    """Sent once for each `topic`, however often this is called."""
    require_council(actor)
    for copy in copies(ownerships, texts):
        once = f"{topic}:{copy.ownership.pk}"
        title, words = (lazy(_in_her_language, str)(copy, texts, part) for part in (0, 1))
        tell(copy.ownership, "%(title)s", "%(words)s", "", topic=topic, once=once, title=title, words=words)
    audit(actor, gettext_noop("Wrote to owners"), next(iter(texts.values()))[0])
