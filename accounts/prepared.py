"""For the few queries of the busiest pages, where building the SQL takes longer than running it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, TypeVar

from django.db import connection, models

AnyRow = TypeVar("AnyRow", bound=models.Model)


class _Slot(models.Expression):
    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class Prepared(Generic[AnyRow]):
    """A query on one value. Its SQL is built once; its rows are always read afresh. It takes no `select_related`."""

    def __init__(self, kind: "models.Field[Any, Any]", build: Callable[[Any], models.QuerySet[AnyRow]]) -> None:
        self._kind, self._build = kind, build

    @cached_property
    def _compiled(self) -> tuple[type[AnyRow], str, tuple[Any, ...]]:
        rows = self._build(_Slot(self._kind))
        return rows.model, *rows.query.sql_with_params()

    def __call__(self, value: object) -> list[AnyRow]:
        model, sql, params = self._compiled
        given = self._kind.get_db_prep_value(value, connection)
        return list(model._default_manager.raw(sql, [given if isinstance(p, _Slot) else p for p in params]))
