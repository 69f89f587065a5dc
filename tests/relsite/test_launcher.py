"""run.py on a small stand-in for the project, whose libraries come from a folder instead of an index."""

import os
import platform
import shutil
import socket
import subprocess
import sys
import sysconfig
import zipfile
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from launcher import SetupError, bundle, targets
from launcher.steps import python_in
from launcher.targets import SYSTEMS, Target, this_target
from tests.running import ROOT, WINDOWS

TARGETS = [Target(name, python) for name in SYSTEMS for python in targets.PYTHONS]
PACKAGING = metadata.distribution("packaging")
PYPROJECT = '[tool.hatch.build.targets.wheel]\npackages = ["relsite"]\nforce-include = {}\n'


def write_wheel(folder, name, version, files, tag="py3-none-any"):
    about = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-{tag}.whl", "w") as wheel:
        for path, content in files.items():
            wheel.writestr(path, content)
        wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
        wheel.writestr(f"{about}/WHEEL", f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n")
        wheel.writestr(f"{about}/RECORD", "")


def start(*command, index=None, **variables):
    """Without `index` pip has nowhere to download from."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PIP_")}
    environment |= {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(index or "")}
    return subprocess.run(command, env=environment | variables, capture_output=True, text=True, check=False)


def run(folder, *arguments, **options):
    return start(sys.executable, folder / "run.py", *arguments, **options)


def remove_its_python(folder):
    python_in(folder / ".venv").unlink()
    if not WINDOWS:
        python_in(folder / ".venv").symlink_to(folder / "uninstalled" / "python")


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("index")
    for version in ("1", "2"):
        write_wheel(folder, "axle", version, {"axle.py": f"VERSION = {version}"})
    write_wheel(folder, "only_windows", "1", {}, tag="cp312-cp312-win_amd64")
    sources = {str(path): path.read_binary() for path in PACKAGING.files if path.suffix == ".py"}
    write_wheel(folder, "packaging", PACKAGING.version, sources)
    return folder


@pytest.fixture(scope="module")
def installed(tmp_path_factory, index):
    folder = tmp_path_factory.mktemp("project")
    shutil.copytree(ROOT / "launcher", folder / "launcher")
    shutil.copy(ROOT / "run.py", folder)
    (folder / "relsite").mkdir()
    pins = f'axle==1\npackaging=={PACKAGING.version}  # for markers\nonly-windows==1; platform_machine == "AMD64"\n'
    for name, text in {
        "manage.py": "import axle, sys; print(axle.VERSION, *sys.argv[1:])",
        "requirements.txt": pins if not WINDOWS else pins.rpartition("only-")[0],
        "pyproject.toml": PYPROJECT,
        "relsite/__init__.py": '__version__ = "9.1"',
        "our cards.csv": "number",
    }.items():
        (folder / name).write_text(text)
    command = (sys.executable, folder / "run.py", "hello")
    with ThreadPoolExecutor() as pool:  # a double click too many
        starts = list(pool.map(lambda _: start(*command, index=index), range(2)))
    assert [done.stdout for done in starts] == ["1 hello\n"] * 2, starts
    assert sum("Installing" in done.stderr for done in starts) == 1
    return folder


@pytest.fixture
def copy(installed, tmp_path):
    return shutil.copytree(installed, tmp_path / "інша тека", symlinks=True)


@pytest.mark.slow
def test_a_copied_folder_starts_with_no_network_and_no_set_up(copy):
    done = run(copy)
    assert (done.stdout, done.stderr) == ("1\n", "")


@pytest.mark.slow
def test_an_environment_whose_python_is_gone_is_linked_to_this_one(copy):
    remove_its_python(copy)
    done = run(copy)
    assert (done.stdout, "Linking" in done.stderr, "Installing" in done.stderr) == ("1\n", True, False)


@pytest.mark.slow
def test_an_environment_for_another_python_is_replaced_only_by_a_complete_one(copy, index):
    remove_its_python(copy)
    foreign = next(copy.rglob("axle.py")).with_name("wheel.cpython-35m-x86_64-linux-gnu.so")
    foreign.touch()
    failed = run(copy)
    assert (failed.returncode, "The old .venv is kept" in failed.stderr, foreign.exists()) == (1, True, True)
    assert "could not be reached" not in failed.stderr
    assert (run(copy, index=index).stdout, foreign.exists()) == ("1\n", False)
    assert not (copy / ".venv-previous").exists()


@pytest.mark.slow
def test_a_replacement_that_was_killed_is_undone(copy):
    (copy / ".venv").rename(copy / ".venv-previous")
    (copy / ".venv" / "half").mkdir(parents=True)
    assert (run(copy).stdout, (copy / ".venv-previous").exists()) == ("1\n", False)


@pytest.mark.slow
def test_an_upgrade_with_no_network_says_so_and_leaves_the_old_release_working(copy, index):
    pins = copy / "requirements.txt"
    old = pins.read_text()
    pins.write_text(old.replace("axle==1", "axle==2"))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{closed.getsockname()[1]}/"
        failed = run(copy, PIP_NO_INDEX="0", PIP_INDEX_URL=address, PIP_RETRIES="1", no_proxy="127.0.0.1")
    assert (failed.returncode, "make a bundle" in failed.stderr) == (1, True)
    new = pins.read_text()
    pins.write_text(old)
    assert run(copy).stdout == "1\n"
    pins.write_text(new)
    assert run(copy, index=index).stdout == "2\n"


@pytest.mark.slow
@pytest.mark.skipif(WINDOWS, reason="it unpacks with the modes of files")
def test_a_bundle_installs_from_its_own_wheels_on_its_own_target_alone(installed, index, tmp_path):
    def unpacked(target):
        options = ("--platform", target.name, "--python", target.python, "--output", tmp_path)
        made = run(installed, "bundle", *options, index=index)
        with zipfile.ZipFile(made.stdout.strip()) as archive:
            for member in archive.infolist():
                Path(archive.extract(member, tmp_path)).chmod(member.external_attr >> 16)
        return tmp_path / f"relsite-9.1-{target.name}-python{target.python}"

    here, windows = unpacked(this_target()), unpacked(Target("windows", "3.12"))
    assert [len(list(folder.glob("wheels/only_windows*"))) for folder in (here, windows)] == [0, 1]
    assert not {"our cards.csv", ".venv"} & {path.name for path in here.iterdir()}
    assert b'py -3.12"\r\n' in (windows / "Relsite.cmd").read_bytes()

    refused = run(windows)
    assert ("is for Python 3.12 on windows" in refused.stderr, (windows / ".venv").exists()) == (True, False)
    [starter] = here.glob("Relsite.*")
    assert start(starter, PATH=f"{Path(sys.executable).parent}:/usr/bin:/bin").stdout == "1 --open\n"


@pytest.mark.parametrize(
    ("where", "name", "value", "words"),
    [
        (sys, "version_info", (3, 15, 0), "needs Python 3.11 to 3.14, not 3.15"),
        (sys, "maxsize", 2**31 - 1, "64-bit"),
        (sys, "implementation", SimpleNamespace(name="pypy"), "ordinary build"),
        (sysconfig, "get_config_var", lambda name: name == "Py_GIL_DISABLED", "ordinary build"),
        (sys, "platform", "freebsd14", "this is freebsd14 on x86_64"),
        (platform, "libc_ver", lambda: ("glibc", "2.17"), "glibc 2.27 or later; this system has 2.17"),
        (platform, "libc_ver", lambda: ("musl", "1.2"), "glibc 2.27 or later; this system has none"),
    ],
)
def test_what_has_no_wheels_is_refused_in_plain_words(where, name, value, words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "platform", "linux")
        patch.setattr(targets, "_machine", lambda: "x86_64")
        patch.setattr(platform, "libc_ver", lambda: ("glibc", "2.36"))
        assert this_target().name == "linux"
        patch.setattr(where, name, value)
        with pytest.raises(SetupError, match=words):
            this_target()


@pytest.mark.parametrize("target", TARGETS, ids=str)
def test_the_pins_hold_all_that_the_libraries_need_on_each_target(target):
    """A bundle is downloaded without resolving dependencies, so one that is not pinned would be missing from it."""
    names = [canonicalize_name(Requirement(pin).name) for pin in bundle.pins_for(target, bundle.pinned_lines())]
    needed = [Requirement(line) for name in names for line in metadata.requires(name) or []]
    applying = [each for each in needed if not each.marker or each.marker.evaluate(target.markers | {"extra": ""})]
    assert len(names) == len(set(names))
    assert {canonicalize_name(each.name) for each in applying} - set(names) == set()


def test_a_bundle_holds_the_program_and_its_translations_but_no_tests():
    files = {path.relative_to(ROOT).as_posix() for path in bundle.program_files()}
    assert {"run.py", "fleet/migrations/0001_initial.py", "locale/uk/LC_MESSAGES/django.po"} <= files
    assert not any(name.startswith("tests/") or name.endswith(".pyc") for name in files)
