"""A trigram index, so that searching within words does not read the whole register.

It only narrows the search: the answer is the same without it, where a database cannot make one.
"""

import logging
from functools import cache
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

from certificates.models import Entry

logger = logging.getLogger(__name__)
_STATEMENTS = {
    "postgresql": (
        "CREATE EXTENSION IF NOT EXISTS pg_trgm",
        "CREATE INDEX IF NOT EXISTS entry_search ON certificates_entry USING gin (search gin_trgm_ops)",
    ),
    # An entry's search text is never updated, so inserts and deletes are all there is to follow.
    "sqlite": (
        "CREATE VIRTUAL TABLE IF NOT EXISTS entry_search USING fts5(search, tokenize = 'trigram')",
        "DELETE FROM entry_search",
        "INSERT INTO entry_search (rowid, search) SELECT certificate_id, search FROM certificates_entry",
        "CREATE TRIGGER IF NOT EXISTS entry_search_insert AFTER INSERT ON certificates_entry "
        "BEGIN INSERT INTO entry_search (rowid, search) VALUES (new.certificate_id, new.search); END",
        "CREATE TRIGGER IF NOT EXISTS entry_search_delete AFTER DELETE ON certificates_entry "
        "BEGIN DELETE FROM entry_search WHERE rowid = old.certificate_id; END",
    ),
}


def install(**_signal: Any) -> None:
    """After each `migrate`, since SQLite drops a table's triggers when it alters the table."""
    if Entry._meta.db_table not in connection.introspection.table_names():
        return
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            for statement in _STATEMENTS[connection.vendor]:
                cursor.execute(statement)
    except DatabaseError as error:
        logger.warning("Searches will work, but slowly on a very large register: %s", error)


@cache
def _sqlite_has_it() -> bool:
    return "entry_search" in connection.introspection.table_names()


def containing(entries: QuerySet[Entry], folded: str) -> QuerySet[Entry]:
    """`folded` has letters and digits only, so nothing in it is query syntax."""
    if connection.vendor == "sqlite" and len(folded) >= 3 and _sqlite_has_it():
        entries = entries.filter(pk__in=RawSQL("SELECT rowid FROM entry_search WHERE search MATCH %s", [f'"{folded}"']))
    return entries.filter(search__contains=folded)


def containing_sql(folded: str) -> tuple[str, list[str]]:
    """`containing`, as a condition on the entries' table."""
    if connection.vendor == "sqlite" and len(folded) >= 3 and _sqlite_has_it():
        indexed = "certificate_id IN (SELECT rowid FROM entry_search WHERE search MATCH %s)"
        return f"{indexed} AND search LIKE %s", [f'"{folded}"', f"%{folded}%"]
    return "search LIKE %s", [f"%{folded}%"]
