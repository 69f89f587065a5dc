"""Making a zip file that installs and starts Relsite on a computer with no network."""

import argparse
import runpy
import stat
import sys
import tomllib
import zipfile
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from launcher import ROOT, SetupError
from launcher.environment import WHEELS, WHEELS_TARGET
from launcher.steps import make_venv, pip, say
from launcher.targets import SYSTEMS, Target

# Beside what the wheel holds. Whatever else lies in the folder, such as an office's own files, stays out.
SHIPPED = ("run.py", "manage.py", "launcher", "requirements.txt", "pyproject.toml", "README.md", "README.uk.md", "docs")
# For each platform: the script in `scripts`, the name under which a double click runs it, and its line ending.
STARTERS = {
    "win32": ("Relsite.cmd", "Relsite.cmd", "\r\n"),
    "linux": ("Relsite.sh", "Relsite.sh", "\n"),
    "darwin": ("Relsite.sh", "Relsite.command", "\n"),
}


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="run.py bundle", description=__doc__)
    parser.add_argument("--platform", required=True, choices=SYSTEMS, help="the system of that computer")
    parser.add_argument("--python", required=True, metavar="3.N", help="the version of its Python, such as 3.12")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="FOLDER", help="default: dist")
    options = parser.parse_args(arguments)
    target = Target(options.platform, ".".join(options.python.split(".")[:2]))
    version = runpy.run_path(str(ROOT / "relsite" / "__init__.py"))["__version__"]
    path = options.output / f"relsite-{version}-{target.name}-python{target.python}.zip"
    try:
        options.output.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory() as scratch:
            write(path, target, download(target, Path(scratch)))
    except OSError as error:
        raise SetupError(f"Could not write {path}: {error}") from error
    print(path)


def download(target: Target, scratch: Path) -> list[Path]:
    say(f"Downloading the libraries for {target} ...")
    environment, tools, wheels = scratch / "venv", scratch / "tools", scratch / "wheels"
    make_venv(environment)  # the running Python may have no pip
    failure = f"Could not download the libraries for {target}."
    lines = pinned_lines()
    packaging = next(line for line in lines if line.startswith("packaging=="))
    pip(environment, "install", "--no-deps", "--target", tools, packaging, failure=failure)
    sys.path.insert(0, str(tools))
    options = ["--no-deps", "--only-binary", ":all:", "--implementation", "cp", "--python-version", target.python]
    options += [f"--platform={tag}" for tag in target.system.tags]
    pip(environment, "download", *options, "--dest", wheels, *pins_for(target, lines), failure=failure)
    return sorted(wheels.iterdir())


def pinned_lines() -> list[str]:
    lines = (line.partition("#")[0].strip() for line in (ROOT / "requirements.txt").read_text("utf-8").splitlines())
    return [line for line in lines if line]


def pins_for(target: Target, lines: list[str]) -> list[str]:
    """Return the requirements that apply to the target. pip would evaluate their markers for this machine."""
    from packaging.requirements import Requirement

    required = (each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate(target.markers))
    return [f"{each.name}{each.specifier}" for each in required]


def program_files() -> Iterator[Path]:
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]["targets"]["wheel"]
    for name in (*SHIPPED, *wheel["packages"], *wheel["force-include"]):
        for path in (ROOT / name, *sorted((ROOT / name).rglob("*"))):
            if path.is_file() and "__pycache__" not in path.relative_to(ROOT).parts:
                yield path


def write(path: Path, target: Target, wheels: list[Path]) -> None:
    """The zip holds one folder, named for the release, so that an upgrade is never mixed with an older one's files."""
    top, draft = Path(path.stem), path.with_suffix(".part")
    source, name, newline = STARTERS[target.system.platform]
    script = (ROOT / "launcher" / "scripts" / source).read_text().replace("@PYTHON@", target.python)
    starter = zipfile.ZipInfo.from_file(ROOT / "run.py", top / name, strict_timestamps=False)
    starter.create_system, starter.external_attr = 3, (stat.S_IFREG | 0o755) << 16  # Unix, executable
    try:
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as bundle:
            bundle.writestr(starter, script.replace("\n", newline))
            for file in program_files():
                bundle.write(file, top / file.relative_to(ROOT))
            for wheel in wheels:
                bundle.write(wheel, top / WHEELS.name / wheel.name, zipfile.ZIP_STORED)
            bundle.writestr((top / WHEELS_TARGET.relative_to(ROOT)).as_posix(), f"{target.name} {target.python}\n")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
