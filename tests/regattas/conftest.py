import pytest

from tests.support.racing import rated_regatta


@pytest.fixture
def cup(outsider, clock):
    """Three boats in two fleets, on provisional ratings."""
    listed = 'Boat,Fleet,Type\nA,Big,"A very, very long type of boat"\nB,Big,\nC,Small,'
    return rated_regatta(outsider, listed, (0.9, 0.8, 0.7))


@pytest.fixture
def level(outsider, clock):
    """Three boats of one fleet and one rating, so that the quickest wins."""
    return rated_regatta(outsider, "Boat\nA\nB\nC", (0.8, 0.8, 0.8))


@pytest.fixture
def officer(outsider, as_user):
    return as_user(outsider)
