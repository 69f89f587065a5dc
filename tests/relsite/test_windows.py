"""What goes wrong on Windows, brought about on any system: code pages, consoles, shells and unreadable processes."""

import errno
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
import zipfile
from pathlib import Path

import psutil
import psycopg
import pytest
from django.core.management import CommandError, call_command

from fleet.models import Wagon
from relsite import home
from relsite.console import StartupError
from relsite.database import paths, postmaster
from relsite.database.embedded import PROGRAMS, EmbeddedDatabase
from relsite.serving import listening
from tests.running import DIRECT, WINDOWS, free_port, wait_until

CLOSABLE = """
import sys, threading
from relsite import cli, stopping

def close_when_told():
    sys.stdin.readline()
    stopping.on_console_event(stopping.CTRL_CLOSE_EVENT)
    import os; os._exit(9)  # as Windows does when the handler returns

threading.Thread(target=close_when_told, daemon=True).start()
sys.exit(cli.main())
"""
FILL_UNCHECKED = """
from django.core.management import call_command
from relsite import cli

cli.set_up_django()
with cli.running_database(any_encoding=True):
    cli.migrate()
    call_command("token", "Ґалаґан")
"""


def serve_on_pipes(installation, *command, **pipes):
    port = free_port()
    installation.address = f"http://127.0.0.1:{port}"
    installation.log.touch()
    command = [*(command or installation.command), "serve", "--port", str(port)]
    installation.server = subprocess.Popen(command, env=installation.environment, **pipes)
    installation.wait_for_health()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes any bytes as a folder's name")
def test_programs_in_a_folder_named_in_code_page_1251_make_a_utf8_database(tmp_path):
    copy = tmp_path / os.fsdecode("Депо".encode("cp1251"))
    package = PROGRAMS.parents[1]
    for part in package.parent.glob(f"{package.name}*"):
        shutil.copytree(part, copy / part.name, ignore=shutil.ignore_patterns("pginstall18", "include"))
    database = EmbeddedDatabase(tmp_path)
    database.programs = copy / PROGRAMS.relative_to(package.parent)
    with database.running() as address:
        login = {"host": address["HOST"], "port": address["PORT"], "user": "relsite", "password": address["PASSWORD"]}
        with psycopg.connect(**login) as server:
            found = server.execute("SELECT current_setting('server_encoding'), length('ґанок')").fetchone()
    assert found == ("UTF8", 5)


@pytest.mark.parametrize(("moved", "remedy"), [("programs", "Move Relsite's folder"), ("data", "Set RELSITE_HOME")])
def test_a_path_outside_the_code_page_is_refused_with_its_remedy(monkeypatch, tmp_path, moved, remedy):
    monkeypatch.setattr(paths, "CODE_PAGE", "cp1252")
    database = EmbeddedDatabase(tmp_path)
    setattr(database, moved, tmp_path / "Депо" / "folder")
    with pytest.raises(StartupError, match=f"no letter “Д”. {remedy}"), database.running():
        pass
    assert list(database.folder.iterdir()) == []


def test_on_windows_a_new_folder_is_not_made_with_the_mode_that_locks_postgresql_out(monkeypatch):
    modes = []
    monkeypatch.setattr(Path, "mkdir", lambda path, mode, **options: modes.append(mode))
    for system in ("win32", "linux"):
        monkeypatch.setattr(sys, "platform", system)
        home.make_private_folder(Path("data"))
    assert modes == [0o777, 0o700]


@pytest.mark.slow
def test_processes_that_cannot_be_read_neither_hide_a_live_server_nor_prevent_a_start(monkeypatch, tmp_path):
    def unreadable(process):
        raise OSError(errno.EINVAL, "The parameter is incorrect")

    monkeypatch.setattr(psutil.Process, "cmdline", unreadable)
    monkeypatch.setattr(psutil.Process, "cwd", unreadable)
    database = EmbeddedDatabase(tmp_path)
    lock = database.data / postmaster.LOCK_FILE
    with database.running() as address:
        assert postmaster.running_server(database.data).port == address["PORT"]
        left_by_a_crash = b"%d\n%s" % (os.getpid(), lock.read_bytes().partition(b"\n")[2])
    lock.write_bytes(left_by_a_crash)  # the id now belongs to another program
    with database.running() as address:
        assert postmaster.running_server(database.data).pid != os.getpid()
    assert not lock.exists()


@pytest.mark.slow
def test_requests_that_log_are_answered_while_the_console_takes_no_output(installation):
    serve_on_pipes(installation, stderr=subprocess.PIPE)
    for _ in range(40):  # each logs the host, which makes several times what a pipe holds
        with pytest.raises(OSError, match="400"):
            DIRECT.open(urllib.request.Request(installation.address, headers={"Host": "x" * 4000}), timeout=20)
    installation.server.terminate()
    assert installation.server.communicate(timeout=60)[1].count(b"Invalid HTTP_HOST header") >= 40


@pytest.mark.slow
def test_closing_the_console_stops_the_database(installation):
    serve_on_pipes(installation, sys.executable, "-c", CLOSABLE, stdin=subprocess.PIPE)
    assert installation.database
    installation.server.communicate(b"close\n", timeout=50)
    assert (installation.server.returncode, installation.database) == (0, None)


@pytest.mark.slow
@pytest.mark.skipif(WINDOWS, reason="Windows has no SIGHUP")
def test_it_opens_a_browser_and_repeated_hang_ups_do_not_interrupt_its_shutdown(installation, tmp_path):
    opened = tmp_path / "opened"
    installation.environment["BROWSER"] = f"sh -c 'echo \"$0\" > {opened}' %s"
    installation.serve("--open")
    assert wait_until(lambda: opened.exists() and opened.read_text()).startswith(f"{installation.address}/setup/?code=")
    while installation.server.poll() is None:
        installation.server.send_signal(signal.SIGHUP)
        time.sleep(0.002)
    assert (installation.server.returncode, installation.database) == (0, None)


def test_import_expands_the_patterns_that_the_shell_left(db, tmp_path):
    folder = tmp_path / "депо [1]"
    folder.mkdir()
    for name, number in (("a.csv", "50000009"), ("b.csv", "50000017"), ("c.txt", "50000025"), ("~$a.csv", "50000033")):
        (folder / name).write_text(f"number,model,built_on\n{number},M,2020-01-01")
    call_command("import", str(folder / "*.csv"))
    assert sorted(Wagon.objects.values_list("number", flat=True)) == ["50000009", "50000017"]
    with pytest.raises(CommandError, match=r"No file matches .*\*\.ods"):
        call_command("import", str(folder / "*.ods"))


def test_a_wrong_host_is_blamed_on_the_host(monkeypatch):
    with pytest.raises(StartupError, match=r"^depot\.\.local is not an address of this machine"):
        listening("depot..local", 0)

    def unknown_on_windows(*arguments):
        raise socket.gaierror(11001, "getaddrinfo failed")

    monkeypatch.setattr(socket, "getaddrinfo", unknown_on_windows)
    with pytest.raises(StartupError, match=r"^depot is not an address of this machine\. Choose another with --host"):
        listening("depot", 0)


@pytest.mark.slow
def test_a_database_in_win1251_is_refused_but_can_be_backed_up(installation, outside, tmp_path):
    server, _, name = outside.new_url().rpartition("/")
    with psycopg.connect(host="127.0.0.1", port=outside.port, user="relsite", password=outside.password) as owner:
        owner.autocommit = True
        owner.execute(f"CREATE DATABASE {name}_1251 OWNER {name} TEMPLATE template0 ENCODING 'WIN1251'")
    installation.environment["DATABASE_URL"] = f"{server}/{name}_1251"
    refused = installation.run("serve", "--port", 0)
    assert (refused.returncode, "is in WIN1251, and Relsite needs UTF8" in refused.stderr) == (1, True)

    subprocess.run([sys.executable, "-c", FILL_UNCHECKED], env=installation.environment, check=True)
    assert installation.run("backup", tmp_path / "copy.zip").returncode == 0
    with zipfile.ZipFile(tmp_path / "copy.zip") as backup:
        assert any("Ґалаґан".encode() in backup.read(name) for name in backup.namelist())
