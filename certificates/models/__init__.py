from certificates.models.imports import FleetFile, FleetRow, SavedReading, Statement
from certificates.models.jobs import JobFailure
from certificates.models.past import EarlierRating
from certificates.models.register import (
    NEVER,
    Appeal,
    Cause,
    Certificate,
    Ending,
    Entry,
    Fall,
    NumberSeries,
    Reason,
    Standing,
    Withdrawal,
)
from certificates.models.restoring import Recovery, Restoration
from certificates.models.seasons import ReissueOwed, Season, SeasonNote
from certificates.models.signing import CertificateCopy, SignedPdf, SigningCertificate

__all__ = [
    "NEVER",
    "Appeal",
    "Cause",
    "Certificate",
    "CertificateCopy",
    "EarlierRating",
    "Ending",
    "Entry",
    "Fall",
    "FleetFile",
    "FleetRow",
    "JobFailure",
    "NumberSeries",
    "Reason",
    "Recovery",
    "ReissueOwed",
    "Restoration",
    "SavedReading",
    "Season",
    "SeasonNote",
    "SignedPdf",
    "SigningCertificate",
    "Standing",
    "Statement",
    "Withdrawal",
]
