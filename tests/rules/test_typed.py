import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rules.core.messages import BadValue
from rules.core.numbers import round_half_up
from rules.core.typed import fold, read_number, read_text


@pytest.mark.parametrize("typed", ["9,25", "9.25", " 9,25 m", "9.25m", "9m25", "925 cm", "9,250", "9,25\u00a0M", 9.25])
def test_one_length_in_many_spellings(typed):
    assert read_number(typed, "m") == 9.25


@pytest.mark.parametrize(
    "typed", ["32.5", "32,5 ft", "32' 6\"", "32'6", "32′ 6″", "32’ 6”", "32 ft 6 in", "32'-6''", '390"']
)
def test_feet_and_inches(typed):
    assert read_number(typed, "ft") == 32.5


@pytest.mark.parametrize(
    ("typed", "metres"), [("52' 6\"", 16.002), ("40 ft", 12.192), ("40 pieds", 12.192), ("7’", 2.134)]
)
def test_a_length_in_metres_can_be_typed_in_feet(typed, metres):
    assert read_number(typed, "m") == metres


def test_a_fraction_of_an_inch():
    assert read_number("10' 1 1/2\"", "ft") == 10.125


@pytest.mark.parametrize(
    ("typed", "unit"),
    [
        ("1.234,5", "m"),
        ("9 25", "m"),
        ("30' 14\"", "m"),
        ("nan", "m"),
        ("inf", "m"),
        ("1_0", "m"),
        ("9 m", "ft"),
        ("3' 14\"", "ft"),
    ],
)
def test_what_is_ambiguous_is_refused(typed, unit):
    with pytest.raises(BadValue, match="Type it like"):
        read_number(typed, unit)


@settings(max_examples=1000)
@given(
    st.text() | st.text("0123456789.,-+e m'\"/ftin²٣", max_size=12) | st.floats() | st.integers(),
    st.sampled_from(["", "m", "ft"]),
)
def test_any_input_gives_a_finite_number_or_a_clear_error(typed, unit):
    with contextlib.suppress(BadValue):
        assert math.isfinite(read_number(typed, unit))


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"), [(0.0025, 3, 0.003), (2.675, 2, 2.68), (1.403 / 2, 3, 0.702), (0.00249, 3, 0.002)]
)
def test_halves_go_up(value, decimals, rounded):
    assert round_half_up(value, decimals) == rounded


def test_folding():
    assert [fold(text) for text in ("Éloïse II", "FRA-1489", "Cœur", "Ψυχή")] == [
        "eloiseii",
        "fra1489",
        "coeur",
        "ψυχη",
    ]


def test_text_is_one_line():
    assert read_text("a\r\nBcc: b", 20) == "a Bcc: b"
    with pytest.raises(BadValue):
        read_text("a\0b", 20)


@pytest.mark.parametrize(
    "typed",
    [
        "32 pieds 6 pouces",
        "32 pieds et 6 pouces",
        "32 pi 6 po",
        "32 pies y 6 pulgadas",
        "32 feet, 6 inches",
        "32ft6in",
        "32 pieds et demi",
    ],
)
def test_feet_and_inches_in_words(typed):
    assert (read_number(typed, "m"), read_number(typed, "ft")) == (9.906, 32.5)


def test_a_fraction_after_the_inches():
    assert read_number("32 pieds 6 pouces 1/2", "m") == 9.919
