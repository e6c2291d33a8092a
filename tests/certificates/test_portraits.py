import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from accounts.errors import Refusal
from boats.models import Boat, Declaration
from certificates.documents.pdfs import certificate_html, certificate_pdf
from certificates.models import Certificate
from certificates.portraits.services import looks_choose
from jauge.demo.cast import validate
from rules.core.looks import Looks
from tests.boats.test_wizard import start
from tests.support import moves
from tests.support.cases import ketch, sloop
from tests.support.office import certify

RED = 'fill="#86222a"'


def paint(user, certificate, **looks):
    looks_choose(actor=user, ownership=certificate.boat.current_ownership(), looks=Looks(**looks))


def test_her_colours_show_everywhere_at_once_and_change_nothing_that_is_signed(
    certificate, owner, as_user, signing_key
):
    hers, pdf = as_user(owner), bytes(certificate_pdf(certificate).content)
    pages = [certificate.get_absolute_url(), "/", "/my/", "/register/?view=gallery", f"/simulator/?from={certificate}"]
    pages += [reverse(name, args=[certificate.boat_id]) for name in ("boat", "my_boat", "looks")]
    assert [url for url in pages if RED in hers.get(url).text] == []
    hers.post(reverse("looks", args=[certificate.boat_id]), {"hull": "red", "stern": "canoe"})
    assert [url for url in pages if RED not in hers.get(url).text] == []
    assert RED in certificate_html(moves.fresh(certificate))
    assert bytes(certificate_pdf(certificate).content) == pdf
    assert (Certificate.objects.count(), Declaration.objects.count()) == (1, 1)


def test_a_preview_and_an_unknown_colour_save_nothing(certificate, owner, as_user):
    url = reverse("looks", args=[certificate.boat_id])
    assert RED in as_user(owner).post(url, {"hull": "red", "_live": "1"}).text
    assert "hull" in as_user(owner).post(url, {"hull": "pink"}).context["form"].errors
    assert Boat.objects.get().looks == {}


def test_her_colours_outlast_a_sale_and_the_sellers_right_does_not(certificate, owner, outsider):
    sellers = certificate.boat.current_ownership()
    paint(owner, certificate, hull="red")
    with pytest.raises(PermissionDenied):
        paint(outsider, certificate, hull="black")
    moves.sell(owner, certificate, outsider)
    with pytest.raises((PermissionDenied, Refusal)):
        looks_choose(actor=owner, ownership=sellers, looks=Looks())
    assert Boat.objects.get().drawn_as == Looks(hull="red")


def test_merged_records_are_drawn_alike(certificate, owner, member, client):
    double = certify(owner, member, ketch(name="Double"))
    paint(owner, double, hull="red", sails="white")
    paint(owner, certificate, sails="ochre")
    moves.merge(member, certificate.boat, double.boat)
    assert moves.fresh(certificate.boat).drawn_as == Looks(hull="red", sails="ochre")
    assert RED in client.get(double.get_absolute_url()).text
    paint(owner, certificate, hull="black")
    assert RED not in client.get(double.get_absolute_url()).text


def test_the_council_is_not_shown_a_draft_that_she_has_not_sent(owner, member, as_user):
    url = reverse("looks", args=[start(owner, sloop()).boat_id])
    assert [bool(as_user(user).get(url).context["portrait"]) for user in (owner, member)] == [True, False]


@pytest.mark.parametrize("view", ["", "gallery"])
def test_the_register_never_mixes_rules(certificate, owner, member, measurer, client, every_rule, view):
    validate(member, moves.also_under("off_soundings", certificate, owner, member, measurer))
    certify(owner, member, sloop())
    page = client.get(reverse("register"), {"view": view})
    groups = [(rule.key, [entry.rule_key for entry in entries]) for rule, entries, _drawn in page.context["by_rule"]]
    assert groups == [("jch", ["jch", "jch"]), ("off_soundings", ["off_soundings"])]
    assert (page.text.count("<table"), page.text.count('class="profile"')) == ((0, 3) if view else (2, 0))


@pytest.mark.parametrize(("asked", "is_followed"), [("/my/", True), ("//other.test.example/", False)])
def test_she_goes_back_only_to_a_page_of_ours(certificate, owner, as_user, asked, is_followed):
    reply = as_user(owner).post(f"{reverse('looks', args=[certificate.boat_id])}?next={asked}", {"hull": "red"})
    assert (reply.url == asked) == is_followed
