"""The step of her sails."""

import json
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from accounts.access import UserRequest
from accounts.calendar import today
from accounts.errors import Refusal
from accounts.typing import tabs, unsent
from boats import declarations
from boats.guided import keeping
from boats.guided.doubting import PageDoubts
from boats.guided.sails_form import SailsForm as SailsForm
from boats.guided.sails_form import as_posted
from boats.guided.steps import UNIT_BUTTONS, being_written, is_in_feet, is_live, onward, wizard_context
from boats.models import Declaration
from rules import display, feet
from rules.core.compare import path_of
from rules.core.fields import Data
from rules.core.merging import are_namesakes
from rules.core.messages import Problem
from rules.core.rule import MOST_SAILS, Rule
from rules.office import edition_for

_WARNED_OF = "_warned_of"


def _stored(declaration: Declaration) -> list[Data]:
    return list(declaration.draft.get("sails", []))


def _rows_to_draw(declaration: Declaration) -> list[Data]:
    stored, usual, left = _stored(declaration), declaration.rule.usual_sails(declaration.draft), declaration.sail_rows
    if not left or left["stored"] != stored:
        return stored or usual
    if left["usual"] == usual:
        return list(left["rows"])
    # She has changed her rig with her sails half done.
    begun = {(sail["kind"], sail.get("mast")) for sail in stored}
    return stored + [sail for sail in usual if (sail["kind"], sail.get("mast")) not in begun]


def _edited(request: UserRequest, declaration: Declaration, offered: list[Data]) -> QueryDict:
    """What was typed, or else what is stored, with the sail that she has just added, removed or brought back."""
    rule, in_feet = declaration.rule, is_in_feet(request)
    data = (request.POST if request.method == "POST" else unsent.take(request) or QueryDict()).copy()
    if not data:
        data[tabs.SEEN], data[feet.UNIT] = json.dumps(_stored(declaration)), "ft" if in_feet else "m"
        for index, sail in enumerate(_rows_to_draw(declaration)):
            data.update(as_posted(rule, index, sail, in_feet))
    elif request.method != "POST":
        messages.warning(
            request, _("Your login had run out, so nothing was saved. What you typed is here: send it again.")
        )
    count = next(index for index in range(len(data) + 1) if path_of("kind", index) not in data)
    added = dict(zip(map(str, range(len(offered))), offered, strict=True)).get(request.POST.get("add", ""))
    if added:
        data.update(as_posted(rule, count, added, in_feet))
    for button, value in (("remove", "on"), ("undo", "")):
        if button in request.POST:
            data[f"sails.{request.POST[button]}.removed"] = value
    return data


def _as_read(rule: Rule, text: str) -> list[Data] | None:
    try:
        sails = [rule.read_sail(sail, 0)[0] for sail in json.loads(text)]
    except (ValueError, TypeError, AttributeError):
        return None
    return sails if all(sails) else None


def _store(request: UserRequest, declaration: Declaration, form: SailsForm) -> bool:
    """Says whether the list that is stored is the page's own, with nothing merged into it."""
    sails, seen = form.read()[0], _as_read(declaration.rule, form.data.get(tabs.SEEN, ""))
    warned_of = declaration.revision if request.POST.get(_WARNED_OF) == str(declaration.revision) else None
    try:
        is_her_own = sails == declarations.sails_save(
            actor=request.user, declaration=declaration, sails=sails, seen=seen, warned_of=warned_of
        )
    finally:
        declaration.refresh_from_db()
    stored, rows = _stored(declaration), form.layout()
    if not is_her_own:
        empty = (rows[row["index"]] for row in form.rows if row["is_empty"])
        rows = stored + [row for row in empty if not any(are_namesakes(row, sail) for sail in stored)]
    left = {"stored": stored, "usual": declaration.rule.usual_sails(declaration.draft), "rows": rows}
    declarations.sail_rows_keep(actor=request.user, declaration=declaration, rows=left)
    return is_her_own


def _keep(request: UserRequest, declaration: Declaration, form: SailsForm) -> HttpResponse:
    rule = declaration.rule
    is_current = _as_read(rule, form.data.get(tabs.SEEN, "")) == _as_read(rule, json.dumps(_stored(declaration)))
    try:
        if is_current and not keeping.is_overtaken(request) and _store(request, declaration, form):
            return keeping.kept(request, json.dumps(_stored(declaration)), is_whole=not form.slips())
    except Refusal as refusal:
        return keeping.not_kept(str(refusal))
    return keeping.not_kept()


def _row_acted_on(request: UserRequest, form: SailsForm) -> str:
    if "add" in request.POST:
        return str(len(form.rows) - 1)
    return request.POST.get("remove") or request.POST.get("undo", "")


def _problems(request: UserRequest, declaration: Declaration, form: SailsForm) -> list[Problem]:
    """She may leave a sail unfinished, but not with something typed that could not be kept."""
    if request.POST.keys() & {"go", "add", "remove", "undo"}:
        return form.slips()
    blockers = declarations.provisional(declaration).blockers
    return form.read()[1] or [Problem("", problem.message) for problem in blockers if problem.field == "sails"]


def _save(request: UserRequest, declaration: Declaration, form: SailsForm) -> HttpResponse | None:
    try:
        is_her_own = _store(request, declaration, form)
    except Refusal as refusal:
        form.add_error(None, str(refusal))
        form.warned_of = declaration.revision
        return None
    # If the page comes back, it must not seem to have seen what another has saved, or it would undo that.
    form.seen = json.dumps(form.read()[0])
    if not is_her_own and not form.slips():
        messages.warning(
            request, _("Her sails were also changed from another page. Both changes are kept: check them.")
        )
        return redirect(request.get_full_path())
    if problems := _problems(request, declaration, form):
        form.show_problems(problems)
        return None
    if (row := _row_acted_on(request, form)).isdecimal():
        return redirect(f"{request.get_full_path()}#sail-{row}")
    empty = [row["title"] for row in form.rows if row["is_empty"] and not row["is_removed"]]
    if empty and request.POST.get("go") not in UNIT_BUTTONS:
        messages.info(request, _("Left out, since no figure was given: %(sails)s.") % {"sails": ", ".join(empty)})
    if "go" not in request.POST:
        declarations.sail_rows_keep(actor=request.user, declaration=declaration, rows=None)
    PageDoubts(declaration, {"sails": _stored(declaration)}).warn_of_unseen(request)
    return onward(request, declaration, "sails", form)


@never_cache
@login_required
def sails_step(request: UserRequest, pk: UUID) -> HttpResponse:
    declaration = being_written(request, pk)
    rule = declaration.rule
    if not rule.sail_kinds:
        raise Http404
    keeping.catch_up(request)
    is_restored = unsent.peek(request) is not None
    offered = rule.named_sails_for(declaration.draft)
    masts = {sail["mast"] for sail in offered if "mast" in sail}
    form = SailsForm(_edited(request, declaration, offered), rule=rule, has_several_masts=len(masts) > 1, masts=masts)
    if keeping.is_keeping(request):
        return _keep(request, declaration, form)
    if request.method == "POST" and not is_live(request) and (response := _save(request, declaration, form)):
        return response
    listed = {row["index"]: row["typed"] for row in form.rows if not row["is_removed"]}
    PageDoubts(declaration, {"sails": list(listed.values())}, list(listed)).show_on(form)
    form.flag_unread(form.slips())
    whole, form.looks = form.whole_sails(), declaration.boat.drawn_as
    data = rule.read_partly({**declaration.draft, "sails": list(whole.values())[:MOST_SAILS]}, today().year)[0]
    said = dict(zip(whole, display.sail_verdicts(rule, data["sails"], edition_for(rule)), strict=False))
    context = {
        "form": form,
        "seen": form.seen,
        "is_unsaved": is_restored or bool(form.errors),
        "rows": [row | {"verdict": said.get(row["index"])} for row in form.laid_out()],
        "offered": [display.sail_label(rule, s) or display.sail_title(rule, s, len(masts) > 1) for s in offered],
        "plan": display.drawing([rule.draft_picture(data, form.looks)], form.looks),
        "has_lengths": True,
    }
    return render(request, "boats/sails.html", wizard_context(declaration, "sails") | context)
