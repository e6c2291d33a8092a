import os

import pytest
from django.core.management import call_command
from django.core.servers.basehttp import WSGIRequestHandler
from django.test import override_settings
from playwright.sync_api import expect, sync_playwright

from accounts import write_once
from measurers import inspections
from tests.browser.steps import open_offline_page
from tests.support.office import certify, logged_in_afresh
from tests.support.programs import find

expect.set_options(timeout=20_000)


@pytest.fixture
def browser(live_server, transactional_db, signing_key, settings, monkeypatch):
    settings.JAUGE_BASE_URL = live_server.url
    # Playwright keeps an event loop in this thread, which Django would take for async code.
    monkeypatch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=find("chromium"), args=quiet)
        yield chromium
        chromium.close()


@pytest.fixture
def phone(browser, live_server, as_user, settings):
    """Opens a page 360 pixels wide. A script error, a blocked resource or a call to another host fails the test."""
    faults = []

    def open_page(user=None, locale="en-GB", width=360, afresh=False, **options):
        context = browser.new_context(
            base_url=live_server.url, viewport={"width": width, "height": 740}, locale=locale, **options
        )
        if user:
            session = (logged_in_afresh if afresh else as_user)(user).cookies[settings.SESSION_COOKIE_NAME].value
            context.add_cookies([{"name": settings.SESSION_COOKIE_NAME, "value": session, "url": live_server.url}])
        page = context.new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on(
            "console",
            lambda message: "Content Security Policy" in message.text and faults.append(f"{page.url} {message.text}"),
        )
        page.on(
            "request",
            lambda request: request.url.startswith((live_server.url, "data:", "blob:")) or faults.append(request.url),
        )
        return page

    yield open_page
    assert faults == []


@pytest.fixture
def signal(monkeypatch):
    """The browser's pretence of being offline now and then lets a request through, so the server hangs up too."""
    answer = WSGIRequestHandler.parse_request

    def hang_up(handler):
        handler.close_connection = True
        return False

    def switch(page, is_on, is_announced=True):
        monkeypatch.setattr(WSGIRequestHandler, "parse_request", answer if is_on else hang_up)
        if is_announced:
            page.context.set_offline(not is_on)

    return switch


@pytest.fixture
def sheet(phone, owner, member, measurer, signal):
    """An inspection, and its page on a phone that has just lost the signal."""
    inspection = inspections.inspection_start(actor=measurer, certificate=certify(owner, member))
    open_offline_page(page := phone(measurer), inspection.get_absolute_url())
    signal(page, False, is_announced=False)
    return inspection, page


@pytest.fixture
def back_up(tmp_path, settings, signal, measurer):
    """Gives the function that restores that backup, and logs her in again."""

    def restore(*pages, are_left_open=False):
        for page in () if are_left_open else pages:
            page.goto("about:blank")
        with override_settings(JAUGE_DATA_DIR=tmp_path):
            write_once.remove_guards()
            call_command("flush", interactive=False)
            call_command("restore", tmp_path / "office.jauge")
        name = settings.SESSION_COOKIE_NAME
        session = logged_in_afresh(measurer).cookies[name].value
        for page in pages:
            page.context.add_cookies([{"name": name, "value": session, "url": settings.JAUGE_BASE_URL}])
            signal(page, True)

    def back_up():
        with override_settings(JAUGE_DATA_DIR=tmp_path):
            call_command("backup", tmp_path / "office.jauge")
        return restore

    return back_up
