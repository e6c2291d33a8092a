import csv
import io
from datetime import time
from importlib import import_module

from django.apps import apps
from django.urls import reverse

from regattas import services
from regattas.models import Regatta
from tests.support.office import person
from tests.support.racing import race_of, rated_regatta


def test_the_file_has_each_race_s_times_after_the_released_columns(outsider, clock, client):
    cup = rated_regatta(outsider, "Boat\nA\nB\nVisitor", (0.9, 0.8))
    race_of(cup, "13:20:00", "DNF", "14:00:00", start=time(10), days_later=1)
    text = client.get(reverse("overall_file", args=[cup.pk, "csv"])).content.decode("utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text))
    assert header[:9] == ["Fleet", "Place", "Boat", "Sail number", "Rating", "Race", "Total", "Net", "Status"]
    assert header[9:] == ["Race: Finish", "Race: Elapsed", "Race: Rating", "Race: Corrected", "Posted"]
    assert [[row[1], row[2], *row[9:13]] for row in rows] == [
        ["1", "A", "2026-06-11 13:20:00", "27:20:00", "0.9000 (provisional)", "24:36:00"],
        ["2", "B", "", "", "0.8000 (provisional)", ""],
        ["", "Visitor", "2026-06-11 14:00:00", "28:00:00", "", ""],
    ]


def test_the_file_has_the_times_of_a_fleet_with_no_rating_at_all(outsider, clock, client):
    cup = rated_regatta(outsider, "Boat,Fleet\nA,Big\nVisitor,Guests", (0.9,))
    race_of(cup, "1:00:00", "1:20:00")
    last = client.get(reverse("overall_file", args=[cup.pk, "csv"])).text.splitlines()[-1]
    assert last.startswith("Guests,,Visitor,,,,,,Provisional,,1:20:00,")


def test_the_time_of_posting_is_that_of_the_last_change_by_the_regatta_s_clock(level, clock, client):
    dates = {"starts_on": level.starts_on, "ends_on": level.ends_on}
    services.regatta_save(actor=level.committee, regatta=level, name="Cup", time_zone="Europe/London", **dates)
    clock("2026-06-10 17:30")
    race = race_of(level, "1:00:00")
    clock("2026-06-10 19:00")
    services.organiser_add(actor=level.committee, regatta=level, user=person("mate"))
    pages = (reverse("overall", args=[level.pk]), race.get_absolute_url())
    assert all("Posted on 10 June 2026 at 16:30" in client.get(url).text for url in pages)
    services.results_declare(actor=level.committee, regatta=level, is_final=True)
    assert all("Posted on 10 June 2026 at 18:00" in client.get(url).text for url in pages)


def test_a_released_regatta_was_posted_when_it_was_last_timed_or_declared(level, clock, client):
    def page_after_upgrade():
        Regatta.objects.update(posted_at=None)
        import_module("regattas.migrations.0006_times_of_posting").post_when_last_keyed(apps, None)
        return client.get(reverse("overall", args=[level.pk])).text

    assert "Posted on" not in page_after_upgrade()
    for hour in ("16:00", "17:30"):
        clock(f"2026-06-10 {hour}")
        race_of(level, "1:00:00", name=hour)
    assert "Posted on 10 June 2026 at 17:30" in page_after_upgrade()
    clock("2026-06-10 19:00")
    services.results_declare(actor=level.committee, regatta=level, is_final=True)
    assert "Posted on 10 June 2026 at 19:00" in page_after_upgrade()
