from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, council_required
from accounts.pages import AddressField, LongTextField, bind, form_page
from jauge.about.editing import letterhead_save, logo_set
from letterhead.logo import logo_path
from letterhead.models import Letterhead
from rules.office import offered_rules

PAGES = {
    "how-it-works": gettext_lazy("How it works"),
    "contact": gettext_lazy("Contact"),
    "privacy": gettext_lazy("Privacy"),
    "legal": gettext_lazy("Legal notice"),
}


class LetterheadForm(forms.Form):
    contact_name = forms.CharField(label=gettext_lazy("Whom owners should ask for"), max_length=120, required=False)
    contact_email = AddressField(
        label=gettext_lazy("The council’s email address"),
        help_text=gettext_lazy("It is public. Answers to the office’s mail go there."),
    )
    telephone = forms.CharField(label=gettext_lazy("Telephone"), max_length=40, required=False)
    address = LongTextField(label=gettext_lazy("Postal address"), required=False)

    def __init__(self, *args: Any, letterhead: Letterhead, **kwargs: Any) -> None:
        kwargs["initial"] = {name: getattr(letterhead, name) for name in self.base_fields}
        super().__init__(*args, **kwargs)
        self.letterhead = letterhead
        for rule in offered_rules().values():
            self.fields[f"link.{rule.key}"] = forms.URLField(
                label=_("Web address of the official text: %(rule)s") % {"rule": _(rule.label)},
                required=False,
                assume_scheme="https",
                initial=letterhead.rule_links.get(rule.key, rule.official_site),
            )
        self.general = list(self.fields)
        if not settings.JAUGE_LOGO:
            self.fields["logo"] = forms.FileField(
                label=_("A new logo"),
                help_text=_("A PNG or JPEG picture. It is shown on every page, and on new certificates."),
                required=False,
                widget=forms.FileInput({"accept": "image/png,image/jpeg"}),
            )
            if logo_path():
                self.fields["has_no_logo"] = forms.BooleanField(label=_("Remove the logo"), required=False)
        for page in PAGES:
            for code, language in settings.LANGUAGES:
                key = f"{page}.{code}"
                self.fields[key] = LongTextField(
                    label=language, required=False, max_length=20_000, initial=letterhead.texts.get(key)
                )

    def general_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.general]

    def logo_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("logo", "has_no_logo") if name in self.fields]

    def pages(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [
            (title, [self[f"{page}.{code}"] for code, _name in settings.LANGUAGES]) for page, title in PAGES.items()
        ]

    def details(self) -> dict[str, Any]:
        typed = self.cleaned_data
        links = {key.removeprefix("link."): url for key, url in typed.items() if key.startswith("link.")}
        return {name: typed[name] for name in self.base_fields} | {
            "rule_links": self.letterhead.rule_links | links,
            "texts": {key: text for key, text in typed.items() if key.partition(".")[0] in PAGES and text},
        }


def about(request: HttpRequest, page: str) -> HttpResponse:
    if page not in PAGES:
        raise Http404
    letterhead = Letterhead.current()
    text, language = letterhead.text(page)
    context = {"title": PAGES[page], "letterhead": letterhead, "text": text, "text_language": language}
    return render(request, "about/page.html", {**context, "body": f"about/_{page.replace('-', '_')}.html"})


@council_required
def letterhead_edit(request: UserRequest) -> HttpResponse:
    form = bind(request, LetterheadForm, letterhead=Letterhead.current())

    def save(logo: UploadedFile | None = None, has_no_logo: bool = False, **_typed: Any) -> None:
        if logo or has_no_logo:
            logo_set(actor=request.user, file=logo)
        letterhead_save(actor=request.user, **form.details())

    return form_page(
        request,
        form,
        save,
        template="about/edit.html",
        title=_("The office’s details"),
        button=_("Save"),
        back=reverse("council_home"),
        done=_("The office’s details are saved."),
    )
