"""Why her first rating here is not her last from before. The earlier one is never replaced by our own figure."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from certificates.changes import version_of
from certificates.models import Certificate, EarlierRating
from certificates.past.ratings import earlier_ratings_of
from rules import display
from rules.core.causes import Version, causes
from rules.core.editions import Edition, in_force
from rules.core.messages import Invalid
from rules.core.numbers import fixed
from rules.office import editions_of


def edition_of(name: str, season: int | None, editions: Sequence[Edition]) -> Edition | None:
    """The one that an earlier rating names or, if it names none, that of its season. None if we do not hold it."""
    if name:
        return next((edition for edition in reversed(editions) if edition.name == name), None)
    return in_force(editions, season) if season else None


def in_a_line(rating: EarlierRating) -> str:
    figures = (f"{row['symbol']} {row['value']}" for row in display.headline(rating.rule, rating.values))
    return " · ".join(map(str, filter(None, [rating.season, rating.number, *figures])))


def _why(certificate: Certificate, last: EarlierRating) -> str:
    rule = certificate.rule
    edition = edition_of(last.edition, last.season, editions_of(rule))
    if last.season is None:
        return _("The season of that rating is not recorded, so we cannot say what each cause accounts for.")
    if edition is None:
        return _(
            "That rating was under an edition of the rule that this office does not hold. The rule has changed since, "
            "and we cannot say what each change accounts for."
        )
    try:
        data = rule.read(certificate.data, last.season)
        found = causes(rule, Version(data, edition, last.season, last.values[rule.main_value]), version_of(certificate))
    except Invalid:
        return _("She has been altered since that season.")
    causes_that_count = [cause for cause in found if cause.effect]
    listed = _("Why did the rating change?") + "\n" + display.why_in_words(rule, causes_that_count)
    if any(not cause.changes for cause in found):
        rest = _(
            "“Other” is what her present figures do not explain: she was rated on other figures then, or there was a "
            "slip. Please check them."
        )
        return f"{listed}\n{rest}"
    return listed


def since_her_earlier_rating(certificate: Certificate) -> str:
    """In words, for her first certificate here. Empty if she had no rating before, or the same one."""
    rule = certificate.rule
    earlier = earlier_ratings_of(certificate.boat.kept.pk).filter(rule_key=rule.key)
    last = next((rating for rating in earlier if rule.main_value in rating.values), None)
    if last is None or certificate.previous_id:
        return ""
    old, new = last.values[rule.main_value], certificate.rating["values"][rule.main_value]
    if fixed(old, rule.decimals) == fixed(new, rule.decimals):
        return ""
    said = _("Her rating is now %(new)s. Her last before this register was %(old)s.") % {
        "new": f"{rule.headline[0].help} {display.number(new, rule.decimals)}",
        "old": display.with_symbol(display.number(old, rule.decimals), str(last.season or "")),
    }
    return f"{said}\n{_why(certificate, last)}"
