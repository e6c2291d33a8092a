"""A form that was sent after its login had run out waits in the session, and is shown again once she is back."""

from django.http import HttpRequest, QueryDict

from accounts.typing.tabs import SEEN

DRAWN_FOR = "_for"
"""A hidden field with the account's id. The session cannot say whose page it was, since it has run out."""
_KEY, _MOST_CHARACTERS = "unsent_form", 100_000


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
    request.session[_KEY] = [request.path, text]
    return True


def _waiting_here(request: HttpRequest) -> QueryDict | None:
    path, text = request.session.get(_KEY, ("", "")) if hasattr(request, "session") else ("", "")
    return QueryDict(text) if path == request.path else None


def peek(request: HttpRequest) -> QueryDict | None:
    typed = _waiting_here(request)
    return typed if typed and _is_hers(request, typed) else None


def take(request: HttpRequest) -> QueryDict | None:
    typed = peek(request)
    if _waiting_here(request) is not None:
        del request.session[_KEY]
    return typed
