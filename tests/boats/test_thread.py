import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from boats.models import Post
from boats.thread.posting import thread_read
from certificates.reviewing import declaration_refuse
from jauge.demo.cast import declare
from jauge.waiting import waiting
from tests.support import moves
from tests.support.cases import ketch
from tests.support.office import inbox


def test_an_owner_asks_and_the_council_answers(certificate, owner, member, as_user):
    url = reverse("thread", args=[certificate.boat_id])
    for _ in range(2):
        as_user(owner).post(url, {"text": "Does a new tiller count?"})
    assert [item.url for item in waiting()] == [url]
    assert "new tiller" in inbox(member)[-1].body
    as_user(member).post(url, {"text": "It does not."})
    assert "It does not." in inbox(owner)[-1].body
    assert waiting() == []
    assert [post.text for post in as_user(owner).get(url).context["posts"]] == [
        "Does a new tiller count?",
        "It does not.",
    ]
    as_user(owner).post(url, {"text": "Thank you."})
    assert as_user(owner).post(url, {"settle": ""}).status_code == 403
    as_user(member).post(url, {"settle": ""})
    assert waiting() == []


def test_her_boats_flag_the_councils_reply_until_she_has_opened_it(certificate, owner, member, outsider, as_user):
    url = reverse("thread", args=[certificate.boat_id])

    def is_flagged(user):
        return "The council has written to you." in as_user(user).get(reverse("my_boats")).text

    as_user(owner).post(url, {"text": "A question"})
    assert not is_flagged(owner)
    as_user(member).post(url, {"text": "An answer"}, follow=True)
    with pytest.raises(PermissionDenied):
        thread_read(actor=member, ownership=certificate.boat.current_ownership(), posts=list(Post.objects.all()))
    assert is_flagged(owner)
    as_user(owner).get(url)
    assert not is_flagged(owner)
    as_user(member).post(url, {"text": "For the seller"})
    moves.sell(owner, certificate, outsider)
    assert not is_flagged(outsider)


def test_her_boats_say_that_a_declaration_was_refused(owner, member, as_user):
    declare(owner, ketch())
    moves.decide(declaration_refuse, member)
    assert "has refused her last declaration" in as_user(owner).get(reverse("my_boats")).text
