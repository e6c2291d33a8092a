"""Where the apps above this one plug in, since it may not import them and they may not import each other."""

from collections.abc import Callable
from uuid import UUID

from accounts.models import User
from certificates.models import Ending

ending_listeners: list[Callable[[Ending], None]] = []
"""Called inside the transaction that ends a certificate, so that their mail is stored with it."""

committee_checks: list[Callable[[User, UUID], bool]] = []
"""Whether this user runs a race that this boat has entered."""
