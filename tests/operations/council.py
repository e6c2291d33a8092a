"""A council member's browser, for an office that runs in other processes."""

import urllib.parse
import urllib.request

_QUEUE = """
from django.test import Client
from django.urls import reverse
from certificates.reviewing import review_of
owner, member = person("owner"), person("member", is_council=True)
client = Client()
client.force_login(member)
waiting = [declare(owner, ketch(name=f"Boat {n}")) for n in range(COUNT)]
print(json.dumps([
    [client.cookies["sessionid"].value, reverse("review_validate", args=[d.pk]), review_of(d).seen] for d in waiting
]))
"""
_TOKEN = "t" * 32


def queue_of(office, count):
    return office.python(_QUEUE.replace("COUNT", str(count)))


def press_validate(server, item):
    """The address of the page that she ends on."""
    session, path, seen = item
    body = urllib.parse.urlencode({"seen": seen, "csrfmiddlewaretoken": _TOKEN}).encode()
    request = urllib.request.Request(server.url + path, body, {"Cookie": f"sessionid={session}; csrftoken={_TOKEN}"})
    with urllib.request.urlopen(request, timeout=90) as reply:
        return reply.url.removeprefix(server.url)
