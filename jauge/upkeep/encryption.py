"""Backups in the age format (age-encryption.org/v1), which the `age` program opens too.

The secret is a passphrase or an age key. pyrage streams only with a key, so a large backup needs one.
"""

import os
import unicodedata
from typing import IO

import pyrage
from django.utils.translation import gettext as _

from accounts.errors import Refusal

MOST_BYTES_WITH_A_PASSPHRASE = 200 * 2**20
_MAGIC = b"age-encryption.org/v1"


class TooLarge(Exception):
    pass


def new_key() -> str:
    return str(pyrage.x25519.Identity.generate())


def as_on_paper(passphrase: str) -> str:
    """Paper keeps neither a stray space nor how a keyboard builds an accent."""
    return unicodedata.normalize("NFC", " ".join(passphrase.split()))


def _key_in(secret: str) -> "pyrage.x25519.Identity | None":
    if not secret.strip().upper().startswith("AGE-SECRET-KEY-"):
        return None
    try:
        return pyrage.x25519.Identity.from_str("".join(secret.split()).upper())
    except pyrage.IdentityError as error:
        raise Refusal(_("A letter of this key is wrong or missing."), "password") from error


def is_encrypted(file: IO[bytes]) -> bool:
    file.seek(0)
    start = file.read(len(_MAGIC))
    file.seek(0)
    return start == _MAGIC


def encrypt(clear: IO[bytes], encrypted: IO[bytes], secret: str) -> None:
    size = clear.seek(0, os.SEEK_END)
    clear.seek(0)
    if key := _key_in(secret):
        pyrage.encrypt_io(clear, encrypted, [key.to_public()])
    elif size <= MOST_BYTES_WITH_A_PASSPHRASE:
        encrypted.write(pyrage.passphrase.encrypt(clear.read(), as_on_paper(secret)))
    else:
        raise TooLarge("The backup is too large for a passphrase. Use a key from `age-keygen` in its place.")
    encrypted.flush()
    encrypted.seek(0)


def decrypt(encrypted: IO[bytes], clear: IO[bytes], secret: str) -> None:
    if not secret:
        raise Refusal(_("This backup is encrypted. Give its passphrase."), "password")
    try:
        if key := _key_in(secret):
            pyrage.decrypt_io(encrypted, clear, [key])
        else:
            clear.write(pyrage.passphrase.decrypt(encrypted.read(), as_on_paper(secret)))
    except (pyrage.DecryptError, OSError) as error:
        if getattr(error, "errno", None):
            raise
        text = _("This passphrase does not open the backup, or the file is damaged. Nothing was restored.")
        raise Refusal(text, "password") from error
    clear.flush()
