import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse

from accounts.models import User
from jauge.demo.cast import validate
from rules.catalogue import RULES
from tests.support.cases import measured_boat
from tests.support.office import measure
from tests.support.world import build_world, pages

pytestmark = pytest.mark.browser


def test_every_page_fits_a_phone_and_has_no_serious_finding(phone, settings):
    """In French, whose words are the longest."""
    settings.JAUGE_RULES = list(RULES)
    world, axe, tabs, faults, seen = build_world(), Axe(), {}, [], 0
    listed = pages(world)
    for key in ("sns15", "off_soundings"):
        issued = validate(
            world.council, measure(world.owner, world.council, world.measurer, world.boat, measured_boat(key))
        )
        listed += [
            (key, "visitor", url)
            for url in (issued.get_absolute_url(), f"{reverse('simulator')}?from={issued}&steps=on")
        ]
    User.objects.update(language="fr")
    for name, role, url in listed:
        page = tabs[role] = tabs.get(role) or phone(getattr(world, role), "fr-FR", afresh=role == "council")
        is_fragment = name == "simulator_result"
        if (
            is_fragment
            or name.endswith(("pdf", "api-root"))
            or "text/html" not in page.request.get(url).headers["content-type"]
        ):
            continue
        page.goto(url)
        page.evaluate("document.querySelectorAll('details').forEach(details => details.open = true)")
        if page.evaluate("document.documentElement.scrollWidth") > 360:
            faults.append((name, "too wide"))
        violations = axe.run(page).response["violations"]
        faults += [
            (name, v["id"], v["nodes"][0]["html"][:120]) for v in violations if v["impact"] in ("serious", "critical")
        ]
        seen += 1
    assert not faults, "\n".join(map(str, faults))
    assert seen > 100
