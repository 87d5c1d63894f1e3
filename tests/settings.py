"""The product's settings, on a scratch data folder and without the starter lexicon."""

import atexit
import os
import shutil
import tempfile

os.environ["WORDGUARD_DATA_DIR"] = tempfile.mkdtemp(prefix="wordguard-tests-")
atexit.register(shutil.rmtree, os.environ["WORDGUARD_DATA_DIR"], ignore_errors=True)

from wordguard.settings import *  # noqa: E402, F403
from wordguard.settings import DATA_DIR, DATABASES  # noqa: E402

TESTING = True
WORDGUARD_JOBS_INLINE = True
WORDGUARD_STARTER_LEXICON = False
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, because an in-memory database does not make racing writers wait.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
