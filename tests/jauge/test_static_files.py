"""No browser may run one release's scripts with another's page."""

import re
import shutil

from django.templatetags.static import static

from jauge.static_files import fingerprint


def test_a_change_to_any_file_moves_them_all(tmp_path, settings):
    folder = shutil.copytree(settings.ASSETS_DIR / "static", tmp_path / "static")
    assert static("js/sheet.js") == f"/static/{fingerprint(folder)}/js/sheet.js"
    (folder / "js/offline.js").write_text("changed")
    assert fingerprint(folder) not in static("js/sheet.js")


def test_no_page_or_script_names_an_address_that_stays_put(settings):
    sources = [*settings.ASSETS_DIR.glob("templates/**/*.html"), *settings.ASSETS_DIR.glob("static/[cj]*s/*")]
    assert len(sources) > 100
    assert [source.name for source in sources if re.search("/static/", source.read_text())] == []


def test_a_file_is_also_served_at_its_released_address(client, db):
    for name in ("css/site.css", "django_htmx/htmx-2.min.js"):
        assert client.get(f"/static/{name}").getvalue() == client.get(static(name)).getvalue() != b""


def test_a_page_of_an_earlier_release_is_left_to_its_own_scripts(client, db, settings):
    from_a_page = {"Referer": f"{settings.JAUGE_BASE_URL}/inspections/"}
    assert client.get("/static/js/offline.js", headers=from_a_page).status_code == 503
    assert client.get("/static/js/offline.js").status_code == 200
    for url in (static("js/offline.js"), "/static/css/site.css"):
        assert client.get(url, headers=from_a_page).status_code == 200
