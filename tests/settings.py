"""The product's settings, in a throwaway data folder."""

import atexit
import os
import shutil
import tempfile

os.environ["RELSITE_HOME"] = tempfile.mkdtemp(prefix="relsite-tests-")
os.environ["RELSITE_TIME_ZONE"] = "UTC"
os.environ.pop("DATABASE_URL", None)  # tests never touch an office's database
atexit.register(shutil.rmtree, os.environ["RELSITE_HOME"], ignore_errors=True)

from relsite.catalogues import compile_catalogues  # noqa: E402
from relsite.settings import *  # noqa: E402, F403
from relsite.settings import ASSETS, HOME  # noqa: E402

compile_catalogues(ASSETS / "locale", HOME / "locale")
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
