"""allauth takes an address that an account has only asked to move to as that account's. These forms do not."""

from typing import Any

from allauth.account import forms as allauth
from django import forms
from django.contrib.auth.password_validation import validate_password
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from accounts.proving.codes import is_code_of
from accounts.proving.services import sign_up_replace


def _accounts_at(email: str) -> QuerySet[User]:
    return User.objects.filter(email=email.lower())


class SignupForm(allauth.SignupForm):  # type: ignore[misc]
    def try_save(self, request: HttpRequest) -> Any:
        email, name, password = (self.cleaned_data[key] for key in ("email", "name", "password1"))
        if user := sign_up_replace(email=email.lower(), name=name, password=password):
            return user, None
        self.account_already_exists = _accounts_at(email).exists()
        return super().try_save(request)


class RequestLoginCodeForm(allauth.RequestLoginCodeForm):  # type: ignore[misc]
    def clean_email(self) -> str:
        email: str = super().clean_email()
        self._user = _accounts_at(email).filter(is_active=True).first()
        return email


class ResetPasswordForm(allauth.ResetPasswordForm):  # type: ignore[misc]
    def clean_email(self) -> str:
        email: str = super().clean_email()
        self.users = list(_accounts_at(email).filter(is_active=True))
        return email


class SignUpPasswordForm(forms.Form):
    password = forms.CharField(
        label=_("The password that you chose when you signed up"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_password(self) -> None:
        if not self.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError(_("This is not the password of that sign-up. Try again, or start afresh."))


class CodeForm(forms.Form):
    code = forms.CharField(
        label=_("The code"),
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "characters", "class": "figure"}),
    )

    def __init__(self, *args: Any, user: User | None, **kwargs: Any) -> None:
        """With no user, the address has an account already. The page must not tell a stranger so."""
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_code(self) -> None:
        if not (self.user and is_code_of(self.user, self.cleaned_data["code"])):
            text = _("This code does not work here. Check it, or open the link. If you have done that, log in.")
            raise forms.ValidationError(text)


class FinishForm(forms.Form):
    name = forms.CharField(
        label=_("Your name"),
        max_length=120,
        help_text=_("An owner’s name is never made public."),
        widget=forms.TextInput({"autocomplete": "name"}),
    )
    password = forms.CharField(
        label=_("Choose a password"),
        strip=False,
        validators=[validate_password],
        help_text=_("At least 10 characters. You need it to change your address or delete your account."),
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if user.has_usable_password():
            del self.fields["password"]
