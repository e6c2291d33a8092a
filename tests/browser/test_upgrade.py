"""A page that a phone keeps runs the scripts of its own release, whatever the office has become."""

import pytest
from django.contrib.staticfiles import handlers
from django.http import HttpResponse
from django.templatetags.static import static
from django.urls import reverse
from playwright.sync_api import expect

from measurers import inspections
from measurers.views import sheet as sheet_views
from tests.browser.steps import fill, open_offline_page
from tests.browser.test_committee_boat import fleet_of, line_of
from tests.support.office import certify

pytestmark = pytest.mark.browser


def let_an_hour_pass(page):
    page.goto("about:blank")
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")


def test_a_kept_sheet_runs_its_own_scripts_when_the_office_has_others(sheet, signal, monkeypatch):
    inspection, page = sheet
    let_an_hour_pass(page)
    signal(page, True)
    monkeypatch.setattr(handlers, "serve", lambda *_args, **_options: HttpResponse(status=404))
    monkeypatch.setattr(sheet_views, "render", lambda *_args: HttpResponse(status=502))
    page.goto(inspection.get_absolute_url())
    fill(page, {"lh": "10,51"})
    expect(page.locator("#said-lh")).to_contain_text("Ftc")


def test_keeping_another_page_does_not_replace_a_kept_page_s_scripts(sheet, signal, monkeypatch):
    _inspection, page = sheet
    signal(page, True)
    monkeypatch.setattr(handlers, "serve", lambda *_args, **_options: HttpResponse("another release"))
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    assert "runSheet" in page.evaluate("async (url) => (await fetch(url)).text()", static("js/sheet.js"))


@pytest.mark.parametrize("kept", ["sheet", "list of sheets", "finish line"])
def test_a_page_is_kept_with_every_script_that_it_needs(phone, owner, member, measurer, signal, kept):
    page = phone(measurer)
    if kept == "list of sheets":
        page.goto(url := reverse("pontoon"))
        page.wait_for_selector("[data-fresh][data-tended]")
    elif kept == "sheet":
        url = inspections.inspection_start(actor=measurer, certificate=certify(owner, member)).get_absolute_url()
        open_offline_page(page, url)
    else:
        _race, url = line_of(fleet_of(measurer, Vintage=1))
        open_offline_page(page, url)
    let_an_hour_pass(page)
    signal(page, False)
    failed = []
    page.on("requestfailed", lambda request: request.resource_type == "script" and failed.append(request.url))
    page.goto(url)
    assert (failed, page.locator("script[type=module]").count()) == ([], 2)
