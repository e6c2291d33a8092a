"""What a person does on a page."""

from pathlib import Path

from playwright.sync_api import expect


def once_loaded(target):
    """A form that saves as she types leaves its page late, so the next page may show before its scripts have run."""
    target.first.wait_for(state="attached")
    target.page.wait_for_load_state()
    return target


def press(page, name):
    """The button or link with these words."""
    main = page.get_by_role("main")
    once_loaded(main.get_by_role("button", name=name).or_(main.get_by_role("link", name=name))).first.click()
    page.wait_for_load_state()


def shows(page, text):
    expect(page.get_by_role("main")).to_contain_text(text)


def fill(page, values):
    """By input name. Numbers are typed with a decimal comma."""
    for name, value in values.items():
        field = once_loaded(page.locator(f'[name="{name}"]'))
        kind = field.first.evaluate("input => input.type")
        answer = ("yes" if value else "no") if isinstance(value, bool) else str(value)
        if kind == "checkbox":
            field.set_checked(value)
        elif kind == "radio":
            page.locator(f'[name="{name}"][value="{answer}"]').check()
        elif kind == "select-one":
            field.select_option(answer)
        else:
            field.fill(answer.replace(".", ",") if isinstance(value, float) else answer)


def attest_and_submit(page, is_asked_again=False):
    page.get_by_label("I attest all of this.").check()
    press(page, "Submit to the council")
    if is_asked_again:
        press(page, "Yes, go ahead")
    shows(page, "The council has your declaration")


def show_sail(page, index):
    if page.locator(f"#sail-{index}").is_hidden():
        page.locator(f'.sail-plan a[href="#sail-{index}"]').click()


def go_to_step(page, name):
    page.locator(".all-steps summary").click()
    press(page, name)


def height_of(page):
    return page.evaluate("document.documentElement.scrollHeight")


def fill_sail(page, index, sail):
    show_sail(page, index)
    fill(page, {f"sails.{index}.{key}": value for key, value in sail.items() if isinstance(value, float | int)})


def open_review(page, boat):
    page.goto("/council/queue/")
    press(page, boat)


def download_pdf(page):
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the signed PDF").click()
    return Path(download.value.path()).read_bytes()


def open_offline_page(page, url):
    page.goto(url)
    page.wait_for_selector("form[data-works-offline]")


def add_photo(page, name, content, waiting=1):
    page.get_by_label("Add a photo").set_input_files({"name": name, "mimeType": "image/jpeg", "buffer": content})
    expect(page.locator("#photos-waiting")).to_contain_text(str(waiting))


def sign(page):
    fill(page, {"attest": True})
    page.get_by_role("button", name="Sign off").click()


def save_sheet(page, typed):
    with page.expect_response("**/save/"):
        fill(page, typed)
    expect(page.locator("#sheet-status")).to_contain_text("All is saved.")
