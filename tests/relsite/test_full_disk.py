"""A real server whose disk fills up."""

import errno
import json
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest

from fleet import disk
from relsite.backups import archive, folder
from tests.relsite.office import WAGON, Office, fields_of
from tests.running import ROOT, Installation, wait_until

# Where no file system can be mounted, the server is told instead that no space is left while the filler exists.
WITH_A_PRETENDED_DISK = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from relsite import cli
cli.set_up_django()
from django.conf import settings
from fleet import disk
disk.free_bytes = lambda folder: 0 if settings.HOME.with_name("filler").exists() else 200 * 2**20
sys.exit(cli.main())
"""


class SmallDisk:
    def __init__(self, place):
        self.place, self.filler = place, place / "filler"
        place.mkdir()
        mount = ["mount", "-t", "tmpfs", "-o", "size=256m", "tmpfs", place]
        self.is_real = (
            bool(shutil.which("mount")) and not subprocess.run(mount, capture_output=True, check=False).returncode
        )

    def fill(self):
        with suppress(OSError), self.filler.open("ab", buffering=0) as file:
            while self.is_real:
                file.write(bytes(2**16))


@pytest.fixture
def small_disk(tmp_path):
    made = SmallDisk(tmp_path / "disk")
    yield made
    if made.is_real:
        subprocess.run(["umount", "--lazy", made.place], check=True)


@pytest.fixture
def office(small_disk):
    command = {} if small_disk.is_real else {"command": (sys.executable, "-c", WITH_A_PRETENDED_DISK)}
    with Installation(small_disk.place / "home", **command) as installation:
        yield Office(installation)


@pytest.mark.slow
def test_reads_go_on_and_writes_say_that_the_disk_is_full(small_disk, office):
    installation, chief, new_card = office.installation, office.chief, "/records/failure-cards/new/"
    assert "is free on the disk" in chief.open("/records/wagons/").text
    with installation.connect() as database:
        database.execute("UPDATE accounts_token SET last_used_on = NULL")  # its next use would be recorded
    reserve = installation.home / "reserve"
    assert reserve.exists()

    small_disk.fill()
    wait_until(lambda: not reserve.exists())
    for path in ("/api/v1/wagons/", "/api/v1/wagons/export/", "/api/v1/analysis/flow/?model=M&to=2020-06-01"):
        wait_until(lambda path=path: office.get(path)[0] == 200)
    assert "The disk is full, so no record can be saved" in chief.open("/").text
    status, health = office.get("/healthz/")
    assert (status, health["detail"].startswith("The disk is full")) == (503, True)
    for line in (office.begin_card("2021-01-01"), office.begin_import("number,model\nB,M")):
        answer = line.getresponse()
        assert (answer.status, json.load(answer)["detail"].startswith("The disk is full")) == (507, True)
    refused = chief.submit(new_card, number=WAGON, detected_at="02.01.2021")
    assert (refused.status, fields_of(refused)["detected_at"]) == (507, "02.01.2021")

    small_disk.filler.unlink()
    assert chief.open(new_card, fields_of(refused)).status == 302
    assert office.get("/api/v1/failure-cards/")[1]["count"] == 1
    wait_until(lambda: reserve.exists() and office.get("/healthz/")[0] == 200, 90)


def test_only_administrators_are_told_of_a_failed_daily_backup_until_one_is_made(
    wagon, pages_as, backup_folder, monkeypatch
):
    monkeypatch.setattr(folder, "failures", {})
    backup_folder.touch()  # a file stands where the folder should be
    with pytest.raises(archive.BackupError):
        folder.make_daily()
    assert "daily backup has failed" not in pages_as("engineer").get("/records/wagons/").text
    chief = pages_as("admin")
    assert "The daily backup has failed: Cannot write" in chief.get("/records/wagons/").text
    in_ukrainian = chief.get("/records/wagons/", headers={"Accept-Language": "uk"}).text
    assert (str(backup_folder) in in_ukrainian, "Cannot write" in in_ukrainian) == (True, False)
    backup_folder.unlink()
    assert "daily backup has failed" not in chief.post("/settings/backups/", follow=True).text


def test_the_daily_backup_does_not_take_the_last_free_space(wagon, backup_folder, monkeypatch):
    monkeypatch.setattr(folder, "failures", {})
    monkeypatch.setattr(disk, "LEAST_FREE_BYTES", 2**60)
    with pytest.raises(archive.BackupError, match="is full"):
        folder.make_daily()
    assert folder.listed() == []


def test_a_full_disk_is_recognised_behind_a_librarys_own_error(monkeypatch):
    monkeypatch.setattr(disk, "_reported_until", 0.0)
    wrapped = RuntimeError()
    assert (disk.recognise(wrapped), disk.is_full()) == (False, False)
    wrapped.__cause__ = OSError(errno.ENOSPC, "No space left on device")
    assert (disk.recognise(wrapped), disk.is_full()) == (True, True)
