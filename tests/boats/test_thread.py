from django.urls import reverse

from jauge.waiting import waiting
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
