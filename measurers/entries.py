"""Each entry on a sheet is dated, since she may work on two devices, and a restore may lose some."""

from collections.abc import Mapping
from typing import TypedDict

from django.utils import timezone

from accounts.calendar import as_number
from measurers.models import Inspection

MOST_NOTES, MOST_SAIL_WORDS, MOST_FIGURE = 4000, 200, 60


class Entry(TypedDict):
    text: str
    at: int
    """When the office took its last change, in milliseconds."""
    device: str


def entries_of(inspection: Inspection) -> dict[str, Entry]:
    return {
        name: Entry(text=inspection.typed[name], at=change["at"], device=change["device"])
        for name, change in inspection.changes.items()
    }


def _room_for(name: str) -> int:
    if name == "notes":
        return MOST_NOTES
    return MOST_SAIL_WORDS if name.startswith("undeclared.") else MOST_FIGURE


def _write(inspection: Inspection, name: str, entry: Entry) -> None:
    inspection.typed[name] = entry["text"].replace("\0", "")[: _room_for(name)]
    inspection.changes[name] = {"at": entry["at"], "device": entry["device"]}


def take_back(inspection: Inspection, kept: Mapping[str, Entry]) -> None:
    """A device's copy of an entry is later than the office's own only after a restore."""
    for name, entry in kept.items():
        if name not in inspection.changes or inspection.changes[name]["at"] < entry["at"]:
            _write(inspection, name, entry)


def enter(inspection: Inspection, name: str, text: str, device: str, since: int | None) -> None:
    """`since` dates the last change that the device had shown her. It overwrites no later one from elsewhere."""
    last = inspection.changes.get(name)
    if last and since is not None and last["at"] > since and last["device"] != device:
        return
    if text == inspection.typed.setdefault(name, ""):
        return
    now = as_number(timezone.now())
    # Even if the clock has been set back, a change comes after all those before it.
    at = max([now, *(change["at"] + 1 for change in inspection.changes.values())])
    _write(inspection, name, Entry(text=text, at=at, device=device))
