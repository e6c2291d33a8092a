"""What the register should say of one boat. It shares no logic with the office, and is only told what was done."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

PARIS = ZoneInfo("Europe/Paris")
FOREVER = datetime(8000, 1, 1, tzinfo=PARIS)
ALL_RULES = {"jch", "sns15", "off_soundings"}
MEASURED_BY = {
    "propeller": {"jch", "off_soundings"},
    "mast_change_year": ALL_RULES,
    "te": ALL_RULES,
    "major_change_design_year": ALL_RULES,
    "major_change_launch_year": ALL_RULES,
    "sails": ALL_RULES,
}


def midnight(day):
    return datetime.combine(day, time.min, PARIS)


@dataclass(eq=False)
class Paper:
    number: str
    rule: str
    starts: datetime
    last_day: date | None
    data: dict
    season: int
    attested: int

    def was_measured_after(self, day):
        return self.data.get("measured_on", "") > day.isoformat()


@dataclass(eq=False)
class Event:
    cause: str
    at: datetime
    known: list
    """Her papers when it was first recorded. It can be about no later one."""
    hits: list
    undone: set = field(default_factory=set)


@dataclass
class Model:
    papers: list = field(default_factory=list)
    events: dict = field(default_factory=dict)

    def latest(self, rule):
        return next((paper for paper in reversed(self.papers) if paper.rule == rule), None)

    def in_place(self, rule, moment):
        return next((paper for paper in reversed(self.papers) if paper.rule == rule and paper.starts <= moment), None)

    def had_fallen(self, paper, moment):
        return any(event.at <= moment for event in self.against(paper).values())

    def carry_on(self, paper):
        """A renewal or reissue, which may be made up for late. What is known of the one before is known of it."""
        before = self.in_place(paper.rule, paper.starts)
        self.papers.insert(self.papers.index(before) + 1, paper)
        for event in self.events.values():
            if before in event.known:
                event.known.append(paper)
                if self.natural_end(paper) > event.at or paper is self.latest(paper.rule):
                    event.hits.append(paper)

    def against(self, paper):
        return {key: e for key, e in self.events.items() if paper in e.hits and paper.rule not in e.undone}

    def natural_end(self, paper):
        later = [other.starts for other in self.papers[self.papers.index(paper) + 1 :] if other.rule == paper.rule]
        return min([midnight(paper.last_day + timedelta(1)) if paper.last_day else FOREVER, *later])

    def valid_at(self, moment):
        return {
            paper.number
            for paper in self.papers
            if paper.starts <= moment < min([self.natural_end(paper), *(e.at for e in self.against(paper).values())])
        }

    def happens(self, key, cause, at, rules, known=None):
        known = [paper for paper in (self.papers if known is None else known) if paper.rule in rules]
        hits = [
            paper
            for paper in known
            if (self.natural_end(paper) > at or paper is self.latest(paper.rule))
            and not (cause == "alteration" and paper.was_measured_after(at.date()))
        ]
        self.events[key] = Event(cause, at, known, hits)

    def undo(self, key, rules, again=None, day=None):
        event = self.events[key]
        if day:
            self.happens(again, event.cause, midnight(day), set(rules) - event.undone, event.known)
        event.undone |= set(rules)
