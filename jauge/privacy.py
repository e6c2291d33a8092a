"""Released names. Their code is in `jauge/personal/`."""

from jauge.personal.archive import data_archive as data_archive
from jauge.personal.deleting import account_delete as account_delete
