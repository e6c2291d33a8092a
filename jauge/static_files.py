"""Each release serves its static files from a folder of its own, so that no cache mixes them with another's.

Django's manifest storage would need `collectstatic` to be run, and Jauge is served as it is installed.
"""

from hashlib import sha256
from pathlib import Path


def fingerprint(folder: Path) -> str:
    contents = (path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file())
    return sha256(b"".join(contents)).hexdigest()[:10]
