"""A signature stands for the sheet that her page showed. It may arrive days later, or from one of two devices."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.errors import Refusal
from certificates.recovering.lost_spans import lost_spans
from measurers.models import Inspection
from measurers.sheet import input_names, typed_day


@dataclass(frozen=True)
class Seen:
    typed: Mapping[str, str]
    links: Collection[str]
    """To the photos and worksheets that it listed."""
    photos_to_come: int = 0
    """Only from a page kept since an earlier release, which counts its waiting photos instead of listing them."""

    def require_covers(self, inspection: Inspection) -> None:
        differences = self._differences(inspection)
        if differences or not self._has_its_attachments(inspection):
            text = _(
                "The office holds other figures or attachments than this device showed. Check them, then sign off."
            )
            raise Refusal(f"{text} {'; '.join(differences)}".strip())

    def _differences(self, inspection: Inspection) -> list[str]:
        def entry(typed: Mapping[str, str], name: str) -> str:
            text = typed_day(inspection, typed) if name == "inspected_on" else typed.get(name, "")
            # Browsers change line ends.
            return " ".join(text.split())

        names = sorted(input_names(inspection.certificate))
        pairs = [(entry(self.typed, name), entry(inspection.typed, name)) for name in names]
        return [f"{shown or '—'} → {held or '—'}" for shown, held in pairs if shown != held]

    def _has_its_attachments(self, inspection: Inspection) -> bool:
        photos = {reverse("photo", args=[photo.pk]) for photo in inspection.photos.all()}
        worksheets = {worksheet.get_absolute_url() for worksheet in inspection.worksheets.all()}
        listed = set(self.links)
        return listed - photos == worksheets and len(photos - listed) <= self.photos_to_come


class SeenUnknown:
    """From a page kept since an earlier release, whose signature does not say what it showed."""

    def require_covers(self, inspection: Inspection) -> None:
        if lost_spans(after=inspection.started_at):
            raise Refusal(_("The office was restored from a backup. Load this sheet again, check it, then sign off."))
