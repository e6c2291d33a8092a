import contextlib
from datetime import datetime
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rules import race_times
from rules.catalogue import RULES
from rules.core.messages import BadValue


def start(text):
    return datetime.fromisoformat(text).replace(tzinfo=ZoneInfo("Europe/Paris"))


@pytest.mark.parametrize(
    ("typed", "seconds"),
    [("2:05:30", 7530), ("2h05m30s", 7530), ("2.05.30", 7530), ("26:05:30", 93930), ("1j 2:05:30", 93930)],
)
def test_elapsed_times(typed, seconds):
    assert race_times.read_elapsed(typed) == seconds


@pytest.mark.parametrize("typed", ["2:05", "2:65:00", "0:00:00", "-1:00:00", "soon", "2026-06-10 10:00:00"])
def test_an_unclear_time_is_refused(typed):
    with pytest.raises(BadValue):
        race_times.read_elapsed(typed)


@pytest.mark.parametrize(
    ("started", "typed", "hours"),
    [
        ("2026-06-10 14:00", "16:00:00", 2),
        ("2026-06-10 22:00", "01:00:00", 3),
        ("2026-06-10 14:00", "+2 16:00:00", 50),
        ("2026-06-10 14:00", "2026-06-13 13:00:00", 71),
        ("2026-10-24 22:00", "06:00:00", 9),  # the clocks go back
    ],
)
def test_finishing_times(started, typed, hours):
    assert race_times.elapsed_until(typed, start(started)) == hours * 3600


def test_the_hour_that_happens_twice_is_refused():
    with pytest.raises(BadValue, match="ambiguous"):
        race_times.elapsed_until("02:30:00", start("2026-10-24 22:00"))


def test_corrected_times_round_halves_up():
    assert race_times.on_time(2500, Fraction("0.7294")) == 1824  # 1823.5
    per_mile = RULES["jch"].seconds_per_mile(Fraction("0.8"), RULES["jch"].editions[-1])
    assert (per_mile, race_times.on_distance(7200, per_mile, Fraction("10.5"))) == (240, 4680)
    assert race_times.places([50, 40, 50, 60]) == [2, 1, 2, 4]


@settings(max_examples=500)
@given(st.text() | st.from_regex(r"[0-9+dj/ -]{0,11}\d{1,5}[:.h]\d\d?[:.m]\d\d?", fullmatch=True))
def test_any_text_gives_a_time_or_a_clear_error(typed):
    for read in (race_times.read_elapsed, lambda text: race_times.elapsed_until(text, start("2026-06-10 14:00"))):
        with contextlib.suppress(BadValue):
            assert read(typed) > 0
