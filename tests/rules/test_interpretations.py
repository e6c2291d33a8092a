from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.urls import reverse

from certificates.submitting import declaration_begin
from rules.interpretations.publishing import interpretation_publish
from rules.models import Interpretation
from tests.support.moves import JCH, confirm
from tests.support.traces import refused

pytestmark = pytest.mark.usefixtures("clock", "db")


def publish(member, clause="D.2.1.5", text="Feathering is folding", replaces=None, decided_on=date(2026, 5, 1)):
    said = {"clause": clause, "title": "Test", "text": text, "decided_on": decided_on}
    return interpretation_publish(actor=member, rule=JCH, replaces=replaces, **said)


def test_it_is_shown_beside_the_step_and_the_field_that_cite_its_clause(certificate, owner, member, as_user):
    client = as_user(owner)
    draft = declaration_begin(actor=owner, ownership=certificate.declaration.ownership, rule=JCH)

    def shown_on():
        steps = {step: reverse("declaration_step", args=[draft.pk, step]) for step in ("hull", "rig", "boat")}
        pages = {"certificate": certificate.get_absolute_url(), "sails": reverse("declaration_sails", args=[draft.pk])}
        texts = {name: client.get(url).text for name, url in (steps | pages).items()}
        return {
            each.text: {name for name in texts if each.text in texts[name]} for each in Interpretation.objects.all()
        }

    assert shown_on() == {}
    first = publish(member)
    assert shown_on() == {first.text: {"rig", "certificate"}}
    publish(member, text="On reflection, it is not", replaces=first)
    publish(member, "C.10.2.3", "On gaffs")
    publish(member, "D.2.1.7.2", "On racers")
    publish(member, "D.2.1.50", "On nothing")
    assert shown_on() == {
        first.text: set(),
        "On reflection, it is not": {"rig", "certificate"},
        "On gaffs": {"sails", "certificate"},
        "On racers": {"boat"},
        "On nothing": set(),
    }


def test_one_is_replaced_once_and_never_edited(member, client):
    first = publish(member)
    second = publish(member, text="It is not", replaces=first)
    assert (first.number, second.number, publish(member, text="It is not", replaces=first)) == (1, 2, second)
    with refused("since you opened this page"):
        publish(member, text="From a second tab", replaces=first)
    with pytest.raises(IntegrityError, match="written once"), transaction.atomic():
        Interpretation.objects.update(text="Edited")
    page = client.get(reverse("interpretations")).text
    assert all(words in page for words in (first.text, "Replaced by", "It replaces", "1 May 2026"))


def test_what_is_refused(member, owner):
    with pytest.raises(PermissionDenied):
        publish(owner)
    with refused("by its number", "clause"):
        publish(member, "the propeller")
    with refused("in the future", "decided_on"):
        publish(member, decided_on=date(2026, 6, 11))
    with refused("before the date", "decided_on"):
        publish(member, decided_on=date(2026, 4, 1), replaces=publish(member))


def test_the_page_shows_it_before_it_publishes_it(member, as_user):
    typed = {"clause": "d 2.1.5.", "title": "Test", "text": "{words}", "decided_on": "2026-06-01"}
    confirm(as_user(member), reverse("interpretation_new", args=["jch"]), typed)
    assert list(Interpretation.objects.values_list("clause", "text")) == [("D.2.1.5", "{words}")]
