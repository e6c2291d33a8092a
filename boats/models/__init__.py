from boats.models.correspondence import Instruction, Note, Notice, Post
from boats.models.declarations import EDITABLE, OPEN, Declaration, Remark, Series, SeriesRequest, Status, Work
from boats.models.files import Attachment, HeldUpload, Scan, StoredFile
from boats.models.owners import AddressSource, Boat, Claim, Contact, CoOwner, Ownership

__all__ = [
    "EDITABLE",
    "OPEN",
    "AddressSource",
    "Attachment",
    "Boat",
    "Claim",
    "CoOwner",
    "Contact",
    "Declaration",
    "HeldUpload",
    "Instruction",
    "Note",
    "Notice",
    "Ownership",
    "Post",
    "Remark",
    "Scan",
    "Series",
    "SeriesRequest",
    "Status",
    "StoredFile",
    "Work",
]
