"""A signature stands for the sheet that her page showed. It may arrive days later, or from one of two devices."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from django.urls import reverse

from accounts.calendar import day_of
from measurers.models import Inspection
from measurers.sheet import input_names


@dataclass(frozen=True)
class Seen:
    typed: Mapping[str, str]
    links: Collection[str]
    """To the photos and worksheets that it listed."""
    photos_to_come: int

    def missing_from(self, inspection: Inspection) -> dict[str, str]:
        """What the office does not have, as after a restore from an earlier backup."""
        names = input_names(inspection.certificate) - inspection.typed.keys()
        return {name: self.typed[name] for name in names if self.typed.get(name)}

    def covers(self, inspection: Inspection) -> bool:
        names = input_names(inspection.certificate)
        blank = {"inspected_on": day_of(inspection.started_at).isoformat()}

        def entries(typed: Mapping[str, str]) -> dict[str, list[str]]:
            # Browsers change line ends.
            return {name: (typed.get(name) or blank.get(name, "")).split() for name in names}

        unlisted = [photo for photo in inspection.photos.all() if reverse("photo", args=[photo.pk]) not in self.links]
        return (
            entries(self.typed) == entries(inspection.typed)
            and len(unlisted) <= self.photos_to_come
            and all(worksheet.get_absolute_url() in self.links for worksheet in inspection.worksheets.all())
        )
