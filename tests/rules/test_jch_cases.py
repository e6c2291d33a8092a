import hashlib
import json

import pytest

from rules.catalogue import RULES, rate, report
from tests.support.cases import cases


def named(case):
    return case["declaration"]["name"]


@pytest.mark.parametrize("case", cases("jch-published"), ids=named)
def test_a_published_certificate_comes_out_to_the_last_digit(case):
    values = rate(case["declaration"], 2000).values
    assert {key: values[key] for key in case["expected"]} == case["expected"]


@pytest.mark.parametrize("case", cases("jch-refused"), ids=named)
def test_a_slip_is_refused_with_its_field_and_what_to_do(case):
    error = report(case["declaration"], 2000)["errors"][0]
    assert error["field"] == case["error_field"]
    assert any(advice in error["message"] for advice in ("Choose", "Check", "Measure"))


@pytest.mark.parametrize(("case", "ours"), list(zip(cases("jch-unexplained"), (7.713, 8.089), strict=True)))
def test_the_unexplained_certificates_differ_as_the_docs_say(case, ours):
    values = rate(case["declaration"], 2000).values
    assert (values["fd"], values["c"]) == (ours, case["expected"]["c"])
    assert 1.23 < case["expected"]["fd"] / ours < 1.26


def test_built_in_editions_never_change():
    """Issued certificates name them. A correction needs an edition of its own."""
    frozen = {e.name: json.dumps(e.constants, sort_keys=True) for e in RULES["jch"].editions}
    assert {name: hashlib.sha256(text.encode()).hexdigest()[:12] for name, text in frozen.items()} == {
        "2023": "303107392b8a",
        "2025": "afc832df7323",
    }
