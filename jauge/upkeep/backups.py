from django.conf import settings

from accounts.calendar import today
from jauge.backup import backup_write


def nightly_backup() -> None:
    """One a day, at the daily job's first run. Older ones go only once the new one has been read back."""
    folder = settings.JAUGE_BACKUP_DIR
    if folder is None or (target := folder / f"nightly-{today()}.jauge").exists():
        return
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if lost := backup_write(target):
        # An older backup may be the only copy of those.
        raise FileNotFoundError(
            f"Storage has lost these uploads: {', '.join(str(upload.file.name) for upload in lost)}"
        )
    for old in sorted(folder.glob("nightly-????-??-??.jauge"))[: -settings.JAUGE_BACKUPS_KEPT]:
        old.unlink(missing_ok=True)
