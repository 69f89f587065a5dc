"""The system account that runs the embedded database when Relsite is started by root, whom PostgreSQL refuses."""

import os
import shutil
import stat
import struct
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from relsite.console import say

ACCOUNT_NAME = "relsite-db"

# Linux keeps a file's access list in this attribute: a version, then (tag, rights, id) entries sorted by tag and id.
ACCESS_LIST = "system.posix_acl_access"
HEADER, ENTRY = struct.pack("<I", 2), struct.Struct("<HHI")
OWNER, NAMED_USER, GROUP, MASK, OTHERS = 0x01, 0x02, 0x04, 0x10, 0x20
NO_ID, ENTER = 0xFFFFFFFF, 1


@dataclass(frozen=True)
class Account:
    user: int
    group: int


def account_for(folder: Path, programs: Path) -> Account | None:
    """Under root, an account that owns `folder` and can reach it and `programs`. Otherwise none is needed."""
    if sys.platform == "win32" or os.geteuid() != 0:
        return None
    owner = folder.stat()
    account = Account(owner.st_uid, owner.st_gid)
    if account.user == 0:
        account = _system_account()
        for path in (*folder.rglob("*"), folder):
            os.chown(path, account.user, account.group, follow_symlinks=False)
    for parent in {*folder.parents, *programs.resolve().parents}:
        status = parent.stat()
        if not status.st_mode & stat.S_IXOTH and status.st_uid != account.user:
            _let_through(parent, account)
    return account


def _system_account() -> Account:
    assert sys.platform != "win32"
    import pwd

    def find(name: str) -> Account:
        entry = pwd.getpwnam(name)
        return Account(entry.pw_uid, entry.pw_gid)

    with suppress(KeyError):
        return find(ACCOUNT_NAME)
    if useradd := shutil.which("useradd") or shutil.which("useradd", path="/usr/sbin"):
        say(_("PostgreSQL does not run as root: adding the system account %(name)s ...") % {"name": ACCOUNT_NAME})
        command = [useradd, "--system", "--no-create-home", "--shell", "/bin/false", ACCOUNT_NAME]
        subprocess.run(command, capture_output=True, check=False)
    with suppress(KeyError):
        return find(ACCOUNT_NAME)
    return find("nobody")


def _let_through(folder: Path, account: Account) -> None:
    """Let this one account pass through `folder` without listing it; failing that, let everyone pass."""
    mode = stat.S_IMODE(folder.stat().st_mode)
    if sys.platform == "linux":
        rights = {(OWNER, NO_ID): mode >> 6 & 7, (GROUP, NO_ID): mode >> 3 & 7, (OTHERS, NO_ID): mode & 7}
        with suppress(OSError):
            stored = os.getxattr(folder, ACCESS_LIST)[len(HEADER) :]
            rights = {(tag, who): allowed for tag, allowed, who in ENTRY.iter_unpack(stored)}
        rights[NAMED_USER, account.user] = rights.get((NAMED_USER, account.user), 0) | ENTER
        rights[MASK, NO_ID] = mode >> 3 & 7 | ENTER
        entries = (ENTRY.pack(tag, allowed, who) for (tag, who), allowed in sorted(rights.items()))
        with suppress(OSError):
            os.setxattr(folder, ACCESS_LIST, HEADER + b"".join(entries))
            return
    say(_("Letting other users pass through %(folder)s, so that the database reaches its files.") % {"folder": folder})
    folder.chmod(mode | stat.S_IXOTH)
