import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta

import psycopg
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection

from fleet.models import FailureCard, Wagon
from relsite.backups import archive, folder
from relsite.backups.archive import MANIFEST, BackupError
from relsite.backups.restoring import Restored, restore
from relsite.database import gate, schema
from tests.records import load
from tests.running import wait_until

pytestmark = pytest.mark.usefixtures("backup_folder")


@pytest.fixture
def saved(wagon, tmp_path):
    """The bytes of a backup, since which the wagon has got a card."""
    archive.write(tmp_path / "saved.zip")
    load(f"number,detected_at\n{wagon},2023-05-01")
    connection.check_constraints()  # as a commit would
    return (tmp_path / "saved.zip").read_bytes()


def rewritten(content, name, change):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for each in old.namelist():
            data = change(old.read(each)) if each == name else old.read(each)
            if data is not None:
                new.writestr(each, data)
    return result.getvalue()


def with_manifest(content, **fields):
    return rewritten(content, MANIFEST, lambda text: json.dumps(json.loads(text) | fields))


def with_a_flipped_bit(content):
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        entry = file.getinfo("tables/auth_permission.txt")
    place = entry.header_offset + entry.compress_size
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


def everything():
    with connection.cursor() as cursor:
        rows = {}
        for table in sorted(archive.saved_tables().keys() - {"fleet_dataversion"}):
            cursor.execute(f"SELECT line::text FROM {table} AS line ORDER BY 1")
            rows[table] = cursor.fetchall()
        cursor.execute("SELECT tgrelid::regclass::text, tgname, tgenabled FROM pg_trigger WHERE NOT tgisinternal")
        triggers = set(cursor.fetchall())
        cursor.execute("SELECT conname, pg_get_constraintdef(oid) FROM pg_constraint")
        return rows, triggers, set(cursor.fetchall()), schema.applied_migrations()


def test_a_restore_brings_back_every_row_trigger_and_constraint_and_can_itself_be_undone(saved):
    before = everything()
    replaced = restore(io.BytesIO(saved)).replaced
    assert (Wagon.objects.count(), FailureCard.objects.count()) == (1, 0)
    restore(io.BytesIO(replaced.read_bytes()))
    assert everything() == before


@pytest.mark.parametrize(("zone", "warned"), [("Etc/UTC", False), ("Europe/London", True), ("Mars/Olympus", True)])
def test_a_backup_from_another_time_zone_is_warned_of(zone, warned):
    restored = Restored(archive.Manifest(1, "", "", zone, [], {}, {}, {}), None)
    assert any(zone in line for line in restored.messages()) == warned


def test_a_restore_knows_all_that_the_migrations_make(db):
    """A table or function that is not named after its app would be missing from backups, or block a restore."""
    schema.drop_everything()
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
            UNION SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace
            UNION SELECT typname FROM pg_type WHERE typnamespace = 'public'::regnamespace"""
        )
        assert cursor.fetchall() == []


WAGONS = "tables/fleet_wagon.txt"
SPOILED = {
    "empty": (lambda content: b"", "not a Relsite backup"),
    "cut off": (lambda content: content[:-200], "damaged"),
    "a flipped bit": (with_a_flipped_bit, "damaged"),
    "another zip": (lambda content: rewritten(content, MANIFEST, lambda text: None), "not a Relsite backup"),
    "a table missing": (lambda content: rewritten(content, WAGONS, lambda rows: None), "damaged"),
    "a later release": (lambda content: with_manifest(content, migrations=["fleet.9999_later"]), "later release"),
    "a later format": (lambda content: with_manifest(content, format=2, more=1), "later release"),
    # These pass the check of the file, and fail when the old tables are gone.
    "rows missing": (lambda content: rewritten(content, WAGONS, lambda rows: b""), "not those that it lists"),
    "a broken link": (lambda content: rewritten(content, WAGONS, lambda rows: b"9" + rows), "foreign key"),
}


@pytest.mark.parametrize("fault", SPOILED)
def test_a_bad_file_is_refused_and_changes_nothing(saved, fault):
    spoil, words = SPOILED[fault]
    before = everything()
    with pytest.raises(BackupError, match=words):
        restore(io.BytesIO(spoil(saved)))
    assert everything() == before


def test_nothing_is_restored_if_what_it_replaces_cannot_be_kept(saved, backup_folder):
    backup_folder.write_text("a file in the folder's place")
    with pytest.raises(BackupError, match="Cannot write"):
        restore(io.BytesIO(saved))
    assert FailureCard.objects.exists()


def test_the_backup_before_an_upgrade_is_made_though_a_second_process_waits_to_upgrade(wagon):
    def is_waiting():
        return connection.connection.execute("SELECT FROM pg_locks WHERE NOT granted").rowcount

    with psycopg.connect(**connection.get_connection_params()) as second, ThreadPoolExecutor() as pool, gate.alone():
        pool.submit(second.execute, "SELECT pg_advisory_lock(%s)", [gate.GATE])
        wait_until(is_waiting)
        assert archive.is_backup(folder.add(folder.Reason.MIGRATION))


def test_the_command_overwrites_only_a_backup_and_saves_no_session(pages, tmp_path):
    (tmp_path / "cards.csv").write_text("ten years")
    with pytest.raises(CommandError, match="not a backup"):
        call_command("backup", tmp_path / "cards.csv")
    for _time in range(2):
        call_command("backup", tmp_path / "saved.zip")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cards.csv", "saved.zip"]
    with zipfile.ZipFile(tmp_path / "saved.zip") as file:
        assert not any(pages.session.session_key.encode() in file.read(name) for name in file.namelist())


def test_a_day_gets_one_backup_and_old_ones_thin_out(wagon, backup_folder):
    backup_folder.mkdir()
    days = [date(2022, 1, 1) + timedelta(days=count) for count in range(730)]
    others = ["relsite-2021-01-01-080000-before-upgrade.zip", "relsite-2021-01-01-080000-asked.zip", "mine.zip"]
    for name in [*(f"relsite-{day}-080000-daily.zip" for day in days), *others]:
        (backup_folder / name).touch()
    assert folder.is_overdue()
    folder.make_daily()
    folder.make_daily()
    today, *kept = (each for each in folder.listed() if each.reason == "daily")
    firsts = [date(2023, month, 1) for month in range(2, 13)]
    assert sorted(each.made_at.date() for each in kept) == firsts + days[-13:]
    assert (archive.is_backup(today.path), folder.is_overdue()) == (True, False)
    assert all((backup_folder / name).exists() for name in others)


def test_an_empty_database_pushes_out_no_backup(db):
    folder.make_daily()
    assert folder.listed() == []


def test_the_administrator_makes_downloads_and_restores_a_backup_from_the_pages(pages, saved):
    assert "on request" in pages.post("/settings/backups/", follow=True).text
    address = f"/settings/backups/{folder.listed()[0].path.name}/"
    assert pages.get(address).getvalue() == folder.listed()[0].path.read_bytes()
    assert pages.get("/settings/backups/secret-key/").status_code == 404
    assert "not a Relsite" in pages.post("/settings/backups/restore/", {"file": SimpleUploadedFile("a", b"x")}).text

    answer = pages.post("/settings/backups/restore/", {"file": SimpleUploadedFile("saved.zip", saved)}, follow=True)
    assert ("The backup is restored" in answer.text, FailureCard.objects.count()) == (True, 0)
    assert pages.get("/").status_code == 302
