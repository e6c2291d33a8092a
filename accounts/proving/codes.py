"""The code in a sign-up's mail. It proves the address in the tab that signed up, wherever the mail is read."""

from datetime import date, timedelta

from allauth.account import app_settings
from django.utils.crypto import constant_time_compare, salted_hmac

from accounts.calendar import today
from accounts.models import User

LENGTH = 8
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
"""None looks like a digit, and together they spell no word."""


def code_for(user: User, day: date) -> str:
    """Nothing is stored. A sign-up that is sent twice gets one mail, so the code does not depend on the password."""
    digest = salted_hmac("sign-up code", f"{user.pk} {user.email} {day}", algorithm="sha256").digest()
    return "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest[:LENGTH])


def is_code_of(user: User, typed: str) -> bool:
    """It lasts as long as the link beside it."""
    letters = "".join(filter(str.isalnum, typed)).upper()
    days = (today() - timedelta(days=age) for age in range(app_settings.EMAIL_CONFIRMATION_EXPIRE_DAYS + 1))
    return any(constant_time_compare(letters, code_for(user, day)) for day in days)
