"""A file's first boat, as the answers so far would read her."""

from accounts.calendar import today
from rules import display
from rules.core.fields import Data
from rules.core.messages import BadValue, Invalid
from rules.files.fleet import Layout, Reading
from rules.office import edition_for, offered_rules


def first_boat(survey: Data, reading: Reading) -> Data:
    """With as much of a drawing as her figures give, and a rating once nothing is missing."""
    if not (first := survey.get("first")):
        return {}
    rules, year = offered_rules(), today().year
    layout = Layout(first["header"], rules, display.spellings, reading)
    # A row of units may have stood above her.
    units = zip(layout.keys, first["units"], strict=True)
    layout.units = [reading.units.get(key, unit) for key, unit in units]
    try:
        row = layout.row(0, first["cells"])
        if row.fault:
            raise row.fault
    except BadValue as fault:
        return {"problems": [display.say(fault.message)]}
    rule = rules[row.raw["rule"]]
    data, problems = rule.read_partly(row.raw, year)
    try:
        rating = None if problems else rule.compute(data, edition_for(rule), year).to_json()
    except Invalid as invalid:
        rating, problems = None, list(invalid.problems)
    faulty = {problem.sail for problem in problems}
    whole = {**data, "sails": [sail for index, sail in enumerate(data.get("sails", [])) if index not in faulty]}
    return {
        "profile": display.drawing([rule.draft_picture(whole)]),
        **display.explained(rule, data, rating),
        "name": data.get("name", ""),
        "season": year,
        "problems": [display.problem_text(rule, data, problem) for problem in problems],
    }
