"""A phone may hold what a restore has lost, and needs to know from when to when."""

from datetime import datetime

from accounts.calendar import as_number
from certificates.models import Restoration


def lost_spans(after: datetime | None = None) -> list[dict[str, int]]:
    """From each restore's backup to the restore itself, in milliseconds."""
    restorations = Restoration.objects.filter(at__gt=after) if after else Restoration.objects.all()
    return [
        {"since": as_number(made_at) if made_at else 0, "until": as_number(restored_at)}
        for made_at, restored_at in restorations.order_by("pk").values_list("backup_made_at", "at")
    ]
