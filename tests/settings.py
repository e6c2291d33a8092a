import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="jauge-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("JAUGE_") or name == "EMAIL_URL"]:
    del os.environ[_name]
os.environ["JAUGE_DATA_DIR"] = _folder

from jauge.settings import *  # noqa: E402, F403
from jauge.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, as in real use: threads share an in-memory database with other locking.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
