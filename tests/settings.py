"""The product's settings, in a throwaway data folder."""

import atexit
import os
import shutil
import sys
import tempfile

# Data folders hold thousands of small files, which are made and deleted much faster in memory than on a disk.
if sys.platform == "linux" and "TMPDIR" not in os.environ and os.access("/dev/shm", os.W_OK):
    _memory = os.statvfs("/dev/shm")
    if _memory.f_bavail * _memory.f_frsize > 4 * 2**30 and not _memory.f_flag & os.ST_NOEXEC:
        os.environ["TMPDIR"] = tempfile.tempdir = "/dev/shm"
os.environ["RELSITE_HOME"] = tempfile.mkdtemp(prefix="relsite-tests-")
os.environ["RELSITE_TIME_ZONE"] = "UTC"
os.environ.pop("DATABASE_URL", None)  # tests never touch an office's database
atexit.register(shutil.rmtree, os.environ["RELSITE_HOME"], ignore_errors=True)
# Tests run in several processes, so threads inside numpy would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
# Without bytecode files, each of the many processes that the tests start would compile the project again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

from relsite.catalogues import compile_catalogues  # noqa: E402
from relsite.settings import *  # noqa: E402, F403
from relsite.settings import ASSETS  # noqa: E402
from tests import CACHE  # noqa: E402

LOCALE_PATHS = [CACHE / "locale"]
compile_catalogues(ASSETS / "locale", CACHE / "locale")
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # otherwise each test's client would begin by listing all the static files
