"""A row's old rating, beside what its figures give under the edition and season of that rating."""

from collections.abc import Sequence

from certificates.models import FleetRow
from certificates.past.explaining import edition_of
from rules.core.editions import Edition
from rules.core.fields import Data
from rules.core.messages import Invalid, Message, _
from rules.core.numbers import fixed
from rules.core.rating import Rating
from rules.core.rule import Rule


def last_rating(rule: Rule, record: Data, edition: Edition | None, season: int) -> Data | None:
    """The row's own or else, from columns such as "Ftc 2024", her latest."""
    if own := {str(head.value): record[str(head.value)] for head in rule.headline if head.value in record}:
        return {"values": own, "edition": edition.name if edition else "?", "season": season}
    return next((rating for rating in reversed(record.get("past", [])) if rating["values"]), None)


def compare(checked: FleetRow, rule: Rule, old: Data, now: Rating, editions: Sequence[Edition]) -> None:
    """Notes on the row whether they agree. Under an edition that we do not hold, nobody can say."""
    assert checked.data
    season, edition = old["season"], edition_of(old["edition"], old["season"], editions)
    if edition is None:
        return
    try:
        is_the_same = (edition.name, season) == (now.edition, now.season)
        ours = now.values if is_the_same else rule.figures(rule.read(checked.data, season), edition, season).values
    except Invalid:
        # She has been altered since.
        return
    heads = [head for head in rule.headline if head.value in old["values"]]
    pairs = [(head.help, *(fixed(v[str(head.value)], rule.decimals) for v in (old["values"], ours))) for head in heads]
    symbol, theirs, mine = next((pair for pair in pairs if pair[1] != pair[2]), pairs[0])
    checked.agrees = theirs == mine
    today_gives = fixed(now.values[str(heads[0].value)], rule.decimals)
    if checked.agrees and today_gives != pairs[0][1]:
        note = _("The file’s %(theirs)s was right for %(season)s. Her new certificate will say %(ours)s.")
        checked.notes.append(Message(note, theirs=float(pairs[0][1]), season=season, ours=float(today_gives)).to_json())
    hint = _("%(symbol)s is %(theirs)s in the file, and %(ours)s by edition %(edition)s for %(season)s.")
    checked.comparison = Message(
        hint, symbol=symbol, theirs=float(theirs), ours=float(mine), edition=edition.name, season=season
    ).to_json()
