from operator import attrgetter
from uuid import UUID

from django import forms
from django.contrib.auth.decorators import login_required
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.access import UserRequest, require
from accounts.pages import LongTextField, bind, form_page
from boats.letters.views import telling
from boats.models import Ownership, Remark
from boats.thread import posting


class PostForm(forms.Form):
    text = LongTextField(label=gettext_lazy("Your message"))


@login_required
def thread(request: UserRequest, boat_id: UUID) -> HttpResponse:
    ownership = get_object_or_404(Ownership.objects.select_related("boat"), boat=boat_id, until=None)
    require(posting.may_read(request.user, ownership))
    if "settle" in request.POST:
        posting.thread_settle(actor=request.user, ownership=ownership)
        return redirect("council_home")

    def write(text: str) -> None:
        posting.post_write(actor=request.user, ownership=ownership, text=text)

    is_hers = ownership.is_managed_by(request.user)

    posts = list(ownership.posts.select_related("author"))
    if is_hers and request.method == "GET":
        posting.thread_read(actor=request.user, ownership=ownership, posts=posts)
    hers = Q(declaration__ownership=ownership) | Q(declaration__ownership__merged_into=ownership)
    remarks = Remark.objects.filter(hers).exclude(text="").select_related("author")
    return form_page(
        request,
        bind(request, PostForm),
        write if is_hers else telling(request, boat_id, write),
        done=_("Your message is sent.") if is_hers else "",
        template="boats/thread.html",
        title=_("Messages with the council") if is_hers else _("Write to her owner"),
        intro="" if is_hers else _("It goes by email or, where there is none, as a letter for you to print."),
        subject=ownership.boat,
        button=_("Send"),
        back=request.path,
        posts=sorted([*posts, *remarks], key=attrgetter("at")),
        may_settle=request.user.is_council and any(post.is_waiting for post in posts),
    )
