from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
import time_machine

from certificates.models import Certificate
from jauge.demo import fleet
from jauge.demo.cast import Cast


@pytest.mark.django_db
def test_the_demo_s_clock_never_runs_back_in_a_season_s_first_days():
    """Or a boat would enter the register while the next one is under review."""
    with time_machine.travel(datetime(2027, 1, 2, 8, tzinfo=ZoneInfo("Europe/Paris"))):
        fleet.build(Cast.create())
    issued = list(Certificate.objects.filter(season=2027).order_by("number").values_list("issued_at", flat=True))
    assert len(issued) > 20
    assert issued == sorted(issued)
