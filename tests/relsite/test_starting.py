import socket
import subprocess
import sys
import zipfile

import psycopg
import pytest
from django.db import connection

from tests.running import ROOT, WINDOWS, Installation, free_port


@pytest.mark.first_start
def test_it_serves_shares_its_database_with_commands_and_stops_it(installation):
    installation.serve()
    token = installation.token()
    assert installation.request("/api/v1/wagon-models/", token, {"model": "Піввагон"})[0] == 201
    with pytest.raises(psycopg.OperationalError, match="password"):
        psycopg.connect(host="127.0.0.1", port=installation.database.port, user="relsite", password="guess")
    if not WINDOWS:
        secrets = [installation.home / name for name in ("secret-key", "database-password", "postgres")]
        assert [path.stat().st_mode & 0o007 for path in secrets] == [0] * 3
        assert [path.stat().st_mode & 0o777 for path in secrets[:2]] == [0o600] * 2
    assert (installation.stop(), installation.database) == (0, None)

    refused = installation.run("--demo", "--port", free_port())
    assert (refused.returncode, "has real records" in refused.stderr, installation.database) == (1, True, None)


def test_it_uses_the_database_in_database_url_and_starts_none(installation, db):
    address = connection.settings_dict
    url = f"postgresql://{address['USER']}:{address['PASSWORD']}@{address['HOST']}:{address['PORT']}/relsite"
    done = installation.run("token", "robot", DATABASE_URL=url)
    with psycopg.connect(url) as outside:
        assert outside.execute("SELECT username FROM accounts_user").fetchall() == [("robot",)], done.stderr
    assert not (installation.home / "postgres").exists()


@pytest.mark.first_start
def test_a_busy_port_gets_one_line(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = installation.run("serve", "--port", port)
    assert (done.returncode, done.stderr) == (
        1,
        f"Port {port} is busy. Stop what uses it, or choose another with --port.\n",
    )


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("DATABASE_URL", "postgresql://me:hush@127.0.0.1:{port}/db", "Cannot reach the database in DATABASE_URL"),
        ("DATABASE_URL", "sqlite:///hush.db", "must look like postgresql://"),
        ("DATABASE_URL", "hush", "must look like postgresql://"),
        ("RELSITE_URL", "https://me:hush@relsite.test/", "must look like https://"),
        ("RELSITE_TIME_ZONE", "Mars/Olympus", "Europe/Kyiv"),
    ],
)
def test_a_wrong_environment_gets_one_line_and_no_password(installation, name, value, words):
    with socket.socket() as closed:  # bound, so that the port is ours, but not listening
        closed.bind(("127.0.0.1", 0))
        done = installation.run("serve", "--port", 0, **{name: value.format(port=closed.getsockname()[1])})
    [line] = done.stderr.splitlines()
    assert (done.returncode, words in line, "hush" in line) == (1, True, False)


@pytest.mark.slow
def test_the_wheel_serves_pages_static_files_and_translations_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert (
            "relsite = relsite.cli:main"
            in wheel.read(next(name for name in wheel.namelist() if "entry_points" in name)).decode()
        )
    command = (sys.executable, "-c", "import sys; from relsite.cli import main; sys.exit(main())")
    with Installation(tmp_path / "home", command, first_start=True) as installed:
        installed.environment |= {"PYTHONPATH": str(tmp_path / "site"), "LANG": "uk_UA.UTF-8"}
        installed.serve()
        paths = ("/setup/", "/static/relsite.css", "/static/plotly/plotly.min.js")
        assert [installed.request(path)[0] for path in paths] == [200] * 3
        assert "Relsite працює" in installed.output
