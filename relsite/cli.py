"""The `relsite` command: serve, test, or run a management command with the database up."""

import argparse
import io
import locale
import os
import subprocess
import sys
from pathlib import Path

import django
from django.conf import settings
from django.core.management import execute_from_command_line, get_commands
from django.utils import translation
from django.utils.translation import gettext as _

from fleet.waiting import NotSavedError
from relsite import __version__
from relsite.catalogues import compile_catalogues
from relsite.console import StartupError, say
from relsite.database.access import running_database
from relsite.stopping import interrupt_on_stop
from relsite.upgrading import back_up_first, migrate

# These look at migrations, apply them or save the tables as they are, so nothing is migrated for them.
SCHEMA_COMMANDS = {"migrate", "makemigrations", "showmigrations", "sqlmigrate", "backup", "restore"}


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:]
    if not arguments or arguments[0].startswith("-"):
        arguments.insert(0, "serve")
    if arguments[0] == "test":
        return run_tests(arguments[1:])
    interrupt_on_stop()
    try:
        set_up_django()
        if arguments[0] == "serve":
            options = serve_parser().parse_args(arguments[1:])
            from relsite.serving import serve  # it imports models, which need Django set up

            serve(options.host, options.port, demo=options.demo, open_browser=options.open)
        else:
            manage(arguments)
    except (StartupError, NotSavedError) as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def set_up_django() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "relsite.settings"
    try:
        compile_catalogues(settings.ASSETS / "locale", settings.HOME / "locale")
    except OSError as error:
        raise StartupError(f"Cannot use the data folder: {error}. Set RELSITE_HOME to a writable folder.") from error
    django.setup()
    machine_language = os.environ.get("LANG") or locale.getlocale()[0] or ""
    translation.activate("uk" if machine_language.lower().startswith("uk") else "en")


def serve_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="relsite [serve]",
        description=_("Serve Relsite."),
        epilog=_("Other commands: test, token, import, demo, backup, restore, resetpassword. `help` lists them all."),
    )
    parser.add_argument(
        "--host", default="127.0.0.1", help=_("the address to serve on (default 127.0.0.1; 0.0.0.0 for the network)")
    )
    parser.add_argument("--port", type=int, default=8000, help=_("the port to serve on (default 8000)"))
    parser.add_argument("--demo", action="store_true", help=_("also load a simulated fleet"))
    parser.add_argument("--open", action="store_true", help=_("also open the site in a browser"))
    parser.add_argument("--version", action="version", version=__version__)
    return parser


def manage(arguments: list[str]) -> None:
    if arguments[0] not in get_commands() or {"-h", "--help"} & set(arguments):
        execute_from_command_line(["relsite", *arguments])
        return
    with running_database(any_encoding=arguments[0] == "backup"):
        if arguments[0] not in SCHEMA_COMMANDS:
            migrate()
        elif arguments[0] == "migrate" and not {"--plan", "--check"} & set(arguments):
            back_up_first()
        execute_from_command_line(["relsite", *arguments])


def run_tests(arguments: list[str]) -> int:
    checkout = Path(__file__).resolve().parent.parent
    if not (checkout / "tests" / "conftest.py").exists():
        say("The tests are not part of the installed package. Run `python3 run.py test` in a clone.")
        return 1
    parallel = ["--numprocesses=logical", "--maxprocesses=8", "--dist=worksteal"]
    chosen = [] if "--all" in arguments else ["-m", "not slow"]
    own = [each for each in arguments if each != "--all"]
    return subprocess.call([sys.executable, "-m", "pytest", *parallel, *chosen, *own], cwd=checkout)
