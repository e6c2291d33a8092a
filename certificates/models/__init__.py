from certificates.models.imports import FleetFile, FleetRow
from certificates.models.register import NEVER, Cause, Certificate, Ending, Entry, NumberSeries, Reason, Standing
from certificates.models.seasons import ReissueOwed, Season, SeasonNote
from certificates.models.signing import SignedPdf, SigningCertificate

__all__ = [
    "NEVER",
    "Cause",
    "Certificate",
    "Ending",
    "Entry",
    "FleetFile",
    "FleetRow",
    "NumberSeries",
    "Reason",
    "ReissueOwed",
    "Season",
    "SeasonNote",
    "SignedPdf",
    "SigningCertificate",
    "Standing",
]
