"""Where the apps above this one plug in, since it may not import them and they may not import each other."""

from collections.abc import Callable
from datetime import date
from uuid import UUID

from accounts.models import User
from boats.models import Declaration, Ownership
from certificates.models import Certificate, Ending, Entry

ending_listeners: list[Callable[[Ending], None]] = []
"""Called inside the transaction that ends a certificate, so that their mail is stored with it."""

committee_checks: list[Callable[[User, UUID], bool]] = []
"""Whether this user runs a race that this boat has entered."""


restoration_listeners: list[Callable[[Entry], None]] = []
"""Likewise, for each certificate that a withdrawal gives time back to."""

declaration_listeners: list[Callable[[User, Declaration], None]] = []
"""Called when a declaration is submitted or returned."""

closing_listeners: list[Callable[[Ownership, Ownership | None], None]] = []
"""Called with the ownership of a record that is removed and, if it is merged, the one that takes its place."""

inspector_checks: list[Callable[[User, UUID], bool]] = []
"""Whether this user has signed an inspection of this boat."""


result_finders: list[Callable[[UUID], list[tuple[str, date, str]]]] = []
"""A boat's published results: each regatta's name, first day and address."""

fleet_finders: list[Callable[[], list[tuple[UUID, str, Callable[[], list[Certificate]]]]]] = []
"""Coming regattas: each one's id, its title, and how to get its boats' certificates."""
