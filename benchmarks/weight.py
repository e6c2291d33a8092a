"""What a first visit downloads, in a real browser with an empty cache."""

from playwright.sync_api import sync_playwright

from tests.support.programs import find

MOST_KILOBYTES = 150
_TRANSFERRED = "performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize || 0), 0)"


def kilobytes(urls: list[str]) -> list[float]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find("chromium"), args=["--disable-background-networking"])
        weights = []
        for url in urls:
            page = browser.new_context(locale="fr-FR").new_page()
            page.goto(url, wait_until="networkidle")
            weights.append(page.evaluate(_TRANSFERRED) / 1000)
        browser.close()
    return weights
