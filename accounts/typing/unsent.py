"""A form that was sent after its login had run out waits in the session, and is shown again once she is back."""

from django.http import HttpRequest, QueryDict

from accounts.typing.tabs import SEEN

DRAWN_FOR = "_for"
"""A hidden field with the account's id. The session cannot say whose page it was, since it has run out."""
_KEY, _MOST_CHARACTERS, _MOST_FORMS = "unsent_form", 100_000, 5


def _waiting(request: HttpRequest) -> dict[str, str]:
    """By path, one for each tab. They are stored as one list, as a release stored a single path and its text."""
    stored = request.session.get(_KEY, []) if hasattr(request, "session") else []
    return dict(zip(stored[::2], stored[1::2], strict=True))


def _store(request: HttpRequest, waiting: dict[str, str]) -> None:
    request.session[_KEY] = [part for pair in list(waiting.items())[-_MOST_FORMS:] for part in pair]


def _is_hers(request: HttpRequest, typed: QueryDict) -> bool:
    return typed.get(DRAWN_FOR) == str(request.user.pk)


def keep(request: HttpRequest) -> bool:
    """Only from one of our own pages: another site must not be able to fill in a form for her."""
    is_ours = request.headers.get("Origin") == f"{request.scheme}://{request.get_host()}"
    if request.method != "POST" or SEEN not in request.POST or "_live" in request.POST or not is_ours:
        return False
    if request.user.is_authenticated and not _is_hers(request, request.POST):
        return False
    typed = request.POST.copy()
    for name in [name for name in typed if "password" in name or name in ("csrfmiddlewaretoken", "confirmed")]:
        del typed[name]
    if len(text := typed.urlencode()) > _MOST_CHARACTERS:
        return False
    _store(request, _waiting(request) | {request.path: text})
    return True


def peek(request: HttpRequest) -> QueryDict | None:
    typed = QueryDict(_waiting(request).get(request.path))
    return typed if typed and _is_hers(request, typed) else None


def take(request: HttpRequest) -> QueryDict | None:
    typed, waiting = peek(request), _waiting(request)
    if waiting.pop(request.path, None):
        _store(request, waiting)
    return typed
