import unicodedata

from django.utils.translation import gettext as _


def fold(text: str) -> str:
    """Without case, accents or punctuation, so that searching the audit trail is the same on both databases."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())


def labelled(label: object, value: object) -> str:
    """French sets a no-break space before the colon."""
    return _("%(label)s: %(value)s") % {"label": label, "value": value}
