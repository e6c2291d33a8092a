from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.access import UserRequest, council_required
from accounts.pages import bind, form_page
from certificates.fleet import importing, mapping
from certificates.fleet.asking import meanings
from certificates.fleet.asking.first_boat import first_boat
from certificates.fleet.asking.forms import QuestionsForm
from rules.core.fields import Data

FORGET = "forget"


@council_required
def map_file(request: UserRequest, pk: UUID) -> HttpResponse:
    file = get_object_or_404(importing.files(), pk=pk)
    if not (file.survey and mapping.mendable().filter(pk=pk).exists()):
        return redirect(file)
    mapping.require_version(file, request.POST.get("version"))
    form = bind(request, QuestionsForm, survey=file.survey)
    form.is_valid()
    page: dict[str, Any] = {
        "title": _("What does each column hold?"),
        "subject": file.name,
        "version": mapping.version_of(file),
        "button": _("Check the file"),
        "back": file.get_absolute_url(),
        "boat": first_boat(file.survey, mapping.reading_from(mapping.laid_over(file.reading, form.reading()))),
    }
    template = "certificates/fleet/questions.html"
    if form.is_only_looking():
        return render(request, template, {"form": form, **page})
    return form_page(
        request,
        form,
        lambda **_answers: mapping.file_map(actor=request.user, file=file, reading=form.reading()),
        template=template,
        **page,
    )


def _remembered() -> Iterator[Data]:
    """Each answer: its path in the saved mapping, its meaning in words, and what else it could be."""
    saved = mapping.saved_reading()
    if sheet := saved.get("sheet"):
        yield {"path": ["sheet"], "what": sheet, "answer": sheet, "meaning": _("The sheet to read")}
    for heading, answer in saved.get("columns", {}).items():
        yield {"path": ["columns", heading], "answer": answer, "meaning": meanings.meaning_of(answer)}
    for heading, unit in saved.get("units", {}).items():
        yield {"path": ["units", heading], "answer": unit, "meaning": unit or _("The usual one"), "under": _("Unit")}
    for key, words in saved.get("words", {}).items():
        if spec := meanings.field_of(key):
            for word, answer in words.items():
                meaning = meanings.word_meaning(spec, answer)
                yield {"path": ["words", key, word], "answer": answer, "meaning": meaning, "under": _(spec.label)}


def _options(path: list[str], answer: str) -> list[Any]:
    if path == ["sheet"]:
        return [(answer, _("The sheet to read"))]
    if path[0] == "columns":
        return meanings.with_the_likeliest(answer, is_certain=True)
    if spec := path[0] == "words" and meanings.field_of(path[1]):
        return meanings.word_options(spec)
    units = dict.fromkeys(filter(None, (*meanings.LENGTH_UNITS, answer)))
    return [(meanings.NOTHING, _("The usual one")), *((unit, unit) for unit in units)]


class AnswerForm(forms.Form):
    def __init__(self, *args: Any, path: list[str], answer: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["answer"] = forms.ChoiceField(
            label=_("What it means"),
            choices=[(FORGET, _("Forget it, and ask me next time")), *_options(path, answer)],
            initial=answer or meanings.NOTHING,
        )


@council_required
def remembered(request: UserRequest) -> HttpResponse:
    """The list or, with a `path`, one answer to change."""
    answers = [{"what": each["path"][-1], **each} for each in _remembered()]
    if not (path := request.GET.getlist("path")):
        return render(request, "certificates/fleet/remembered.html", {"answers": answers})
    chosen = next((each for each in answers if each["path"] == path), None)
    if chosen is None:
        raise Http404

    def change(answer: str) -> None:
        said = {FORGET: None, meanings.NOTHING: ""}.get(answer, answer)
        mapping.answer_change(actor=request.user, path=path, answer=said)

    return form_page(
        request,
        bind(request, AnswerForm, path=path, answer=chosen["answer"]),
        change,
        title=chosen["what"],
        subject=chosen.get("under"),
        intro=_("This holds for the next files. Boats that are already imported stay as they are."),
        button=_("Save"),
        done=_("Saved."),
        back=reverse("fleet_remembered"),
    )
