from datetime import timedelta

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from accounts.access import UserRequest, council_required
from accounts.calendar import today
from boats.models import Notice
from certificates import register, seasons
from certificates.models import Season
from certificates.reviewing import queue
from jauge.about.first_steps import first_steps
from jauge.upkeep.checks import findings
from jauge.upkeep.views import recent_restoration
from jauge.waiting import waiting
from rules.office import offered_rules

SOON = timedelta(days=90)


@council_required
def council_home(request: UserRequest) -> HttpResponse:
    year, fleet = today().year, register.search().order_by()
    labels = {choice.value: choice.label for rule in offered_rules().values() for choice in rule.rigs}
    ending = seasons.in_service(fleet).filter(ends_at__lte=timezone.now() + SOON)
    renewing = [rule.key for rule in seasons.renewing_rules()]
    by_hand = ending.exclude(rule_key__in=renewing)
    for rule in seasons.renewing_rules():
        by_hand |= seasons.on_last_renewal(rule, ending)
    context = {
        "waiting": waiting(),
        "first_steps": first_steps(),
        "findings": list(findings().values()),
        "restoration": recent_restoration(),
        "letters": Notice.objects.filter(is_to_print=True).count(),
        "queued": queue().count(),
        "year": year,
        "to_renew": 0
        if Season.objects.filter(year=year).exists()
        else sum(seasons.renewable(r, year).count() for r in seasons.renewing_rules()),
        "valid": fleet.count(),
        "verified": fleet.filter(is_verified=True).count(),
        "ending": ending.count(),
        "by_hand": by_hand.order_by("ends_at", "sort_key")[:50],
        "rigs": [
            (labels[rig], n)
            for rig, n in fleet.exclude(rig="").values_list("rig").annotate(n=Count("pk")).order_by("-n")
        ],
    }
    return render(request, "council_home.html", context)


@council_required
def council_settings(request: UserRequest) -> HttpResponse:
    return render(request, "council_settings.html")
