import unicodedata


def fold(text: str) -> str:
    """Without case, accents or punctuation, so that searching the audit trail is the same on both databases."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())
