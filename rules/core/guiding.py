"""What a rule tells its guided form, beyond its fields."""

from dataclasses import dataclass

from rules.core.fields import Data


@dataclass(frozen=True)
class Answer:
    label: str
    sets: Data


@dataclass(frozen=True)
class Question:
    """One question that fills in one or more fields. Answers are matched to a draft in order."""

    key: str
    label: str
    answers: dict[str, Answer]

    @property
    def keys(self) -> set[str]:
        return {key for answer in self.answers.values() for key in answer.sets}

    def answer_in(self, draft: Data) -> str | None:
        if not self.keys <= draft.keys():
            return None
        return next(
            name for name, a in self.answers.items() if all(draft[key] for key, is_so in a.sets.items() if is_so)
        )
