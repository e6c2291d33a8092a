from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from accounts.pages import AddressField, DayField, LongTextField, ReasonForm
from boats.acting.instructions import Word
from boats.models import Instruction
from certificates.desk.listing import CONTACTS, STATES


class FilterForm(forms.Form):
    q = forms.CharField(label=_("Boat, owner or number"), required=False, max_length=200)
    state = forms.ChoiceField(label=_("Certificate"), required=False, choices=[("", _("All")), *STATES.items()])
    contact = forms.ChoiceField(label=_("Owner"), required=False, choices=[("", _("All")), *CONTACTS.items()])


class NoteForm(forms.Form):
    text = LongTextField(
        label=_("Private note"),
        help_text=_("Only the council’s pages show it. Her present owner gets it with a copy of her data."),
    )


class WordForm(forms.Form):
    """Its four fields come last, and reach the service as one `word`."""

    given_by = forms.CharField(label=_("Who asked for this?"), max_length=120)
    means = forms.ChoiceField(label=_("How?"), choices=Instruction.Means.choices, widget=forms.RadioSelect)
    words = LongTextField(label=_("What they said, and when"), required=False)
    file = forms.FileField(label=_("A scan of their letter, if there is one"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields([name for name in self.fields if name not in WordForm.base_fields])

    def clean(self) -> dict[str, Any]:
        typed = dict(self.cleaned_data)
        return {"word": Word(**{name: typed.pop(name, "") for name in WordForm.base_fields}), **typed}


class ContactForm(WordForm):
    contact_name = forms.CharField(label=_("Owner’s name"), max_length=120, required=False)
    email = AddressField(label=_("Owner’s email"), required=False)
    contact_telephone = forms.CharField(label=_("Telephone"), max_length=40, required=False)
    contact_address = LongTextField(label=_("Postal address"), max_length=300, required=False)
    contact_language = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES)
    sends_invitation = forms.BooleanField(label=_("Invite the owner to look after her online"), required=False)


class NewBoatForm(ContactForm):
    name = forms.CharField(label=_("Boat’s name"), max_length=120)
    sail_number = forms.CharField(label=_("Sail number"), max_length=30, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields(["name", "sail_number"])


class SaleForm(WordForm):
    sold_on = DayField(label=_("Date of sale"))
    contact_name = forms.CharField(label=_("The buyer’s name"), max_length=120, required=False)
    email = AddressField(label=_("The buyer’s email address"), required=False)
    contact_telephone = forms.CharField(label=_("Telephone"), max_length=40, required=False)
    contact_address = LongTextField(label=_("Postal address"), max_length=300, required=False)
    contact_language = forms.ChoiceField(label=_("The buyer’s language"), choices=settings.LANGUAGES, required=False)
    is_buyers_word = forms.BooleanField(
        label=_("It is the buyer who asked for this"),
        help_text=_("What you write below, and any scan, is then filed with the buyer and not with the seller."),
        required=False,
    )


class CoOwnerForm(WordForm):
    name = forms.CharField(label=_("Owner’s name"), max_length=120)
    email = AddressField(label=_("Owner’s email"), required=False)
    telephone = forms.CharField(label=_("Telephone"), max_length=40, required=False)
    address = LongTextField(label=_("Postal address"), max_length=300, required=False)
    language = forms.ChoiceField(label=_("Language"), choices=settings.LANGUAGES)


class AlterationForm(WordForm):
    altered_on = DayField(label=_("Date the work was done"))
    reason = LongTextField(label=_("What was altered?"))


class MergeForm(ReasonForm):
    double = forms.ChoiceField(label=_("The other record, which will be closed"), widget=forms.RadioSelect)
    field_order = ["double"]


class WritingForm(forms.Form):
    def __init__(self, *args: Any, languages: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.languages = [(code, name) for code, name in settings.LANGUAGES if code in languages]
        about, words = _("Subject"), _("Your message")
        for code, name in self.languages:
            subject = forms.CharField(label=f"{about} ({name})", max_length=150, required=False)
            self.fields[f"subject_{code}"] = subject
            self.fields[f"text_{code}"] = LongTextField(label=f"{words} ({name})", required=False)

    def clean(self) -> dict[str, Any]:
        typed = {
            code: tuple(self.cleaned_data.get(f"{part}_{code}", "") for part in ("subject", "text"))
            for code, _name in self.languages
        }
        texts = {code: pair for code, pair in typed.items() if any(pair)}
        if not texts or not all(map(all, texts.values())):
            raise forms.ValidationError(_("Give a subject and a message, in one language at least."))
        return {"texts": texts}
