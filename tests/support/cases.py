import json
from pathlib import Path

from jauge.demo.measured import boats

FOLDER = Path(__file__).parent.parent / "cases"


def cases(name):
    return [json.loads(line) for line in (FOLDER / f"{name}.jsonl").read_text().splitlines()]


def figures(case_name, **changes):
    """A published declaration with no rule, edition or season. A change to None leaves the key out."""
    found = next(case["declaration"] for case in cases("jch-published") if case["declaration"]["name"] == case_name)
    data = {**found, "rule": None, "edition": None, "season": None, **changes}
    return {key: value for key, value in data.items() if value is not None}


def ketch(**changes):
    """Published with Rc 4.0595 and Ftc 0.7294."""
    return figures("jch-22", **{"name": "Éloïse II", "sail_number": "FRA 1489", **changes})


def sloop(**changes):
    return figures("jch-19", **{"name": "Moustique", **changes})


def measured_boat(rule):
    """The demo's first boat under this rule, with every item filled in."""
    return next(boat for boat in boats() if boat["rule"] == rule)
