"""The systems and Pythons for which every pinned library has a wheel."""

import platform
import sys
import sysconfig
from dataclasses import dataclass

from launcher import SetupError

# Django 5.2 supports nothing later, and the pinned numpy and scipy have no wheels for it.
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
GLIBC = (2, 27)


@dataclass(frozen=True)
class System:
    """`platform` and `machine` are Python's names for it, `tags` its wheels', and `oldest` its oldest version."""

    platform: str
    machine: str
    tags: tuple[str, ...]
    oldest: tuple[int, ...]


def _linux(machine: str) -> System:
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(GLIBC[1], 16, -1)]
    return System("linux", machine, (*tags, f"manylinux2014_{machine}"), GLIBC)


SYSTEMS = {
    "windows": System("win32", "AMD64", ("win_amd64",), (10,)),
    "linux": _linux("x86_64"),
    "linux-arm": _linux("aarch64"),
    "macos": System("darwin", "arm64", ("macosx_12_0_arm64",), (12, 3)),
    "macos-intel": System("darwin", "x86_64", ("macosx_10_15_x86_64",), (10, 15)),
}
VERSIONED = {"win32": "Windows", "linux": "glibc", "darwin": "macOS"}


@dataclass(frozen=True)
class Target:
    """A key of SYSTEMS, and a Python version such as "3.12"."""

    name: str
    python: str

    def __post_init__(self) -> None:
        if self.python not in PYTHONS:
            raise SetupError(f"Relsite needs Python {PYTHONS[0]} to {PYTHONS[-1]}, not {self.python}.")

    def __str__(self) -> str:
        return f"Python {self.python} on {self.name}"

    @property
    def system(self) -> System:
        return SYSTEMS[self.name]

    @property
    def markers(self) -> dict[str, str]:
        """The values against which a requirement's environment marker is evaluated there."""
        return {
            "sys_platform": self.system.platform,
            "os_name": "nt" if self.system.platform == "win32" else "posix",
            "platform_system": {"win32": "Windows", "linux": "Linux", "darwin": "Darwin"}[self.system.platform],
            "platform_machine": self.system.machine,
            "python_version": self.python,
            "python_full_version": f"{self.python}.0",
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
        }


def this_target() -> Target:
    """Return the running Python's target, or say why Relsite cannot be installed for it."""
    if sys.implementation.name != "cpython" or sysconfig.get_config_var("Py_GIL_DISABLED"):
        raise SetupError("Relsite needs the ordinary build of Python, not PyPy or a free-threaded one.")
    if sys.maxsize < 2**32:
        raise SetupError("Relsite needs a 64-bit Python; this one is 32-bit.")
    here = (sys.platform, _machine())
    if here == ("win32", "ARM64"):
        raise SetupError("On Windows for ARM, Relsite needs the x86-64 build of Python, which Windows 11 can run.")
    name = next((name for name, system in SYSTEMS.items() if (system.platform, system.machine) == here), None)
    if name is None:
        raise SetupError(f"Relsite runs on Windows, Linux and macOS, on x86-64 or ARM64; this is {' on '.join(here)}.")
    version, oldest = _system_version(), SYSTEMS[name].oldest
    if tuple(int(part) for part in version.split(".") if part.isdecimal()) < oldest:
        needed = f"{VERSIONED[sys.platform]} {'.'.join(map(str, oldest))}"
        raise SetupError(f"Relsite needs {needed} or later; this system has {version or 'none'}.")
    return Target(name, "{}.{}".format(*sys.version_info))


def _machine() -> str:
    """Return the processor that this Python was built for. Windows on ARM also runs x86-64 programs."""
    return sysconfig.get_platform().removeprefix("win-").upper() if sys.platform == "win32" else platform.machine()


def _system_version() -> str:
    if sys.platform == "win32":
        return str(sys.getwindowsversion().major)
    if sys.platform == "darwin":
        # A Python built with an old SDK is told 10.16 by every later macOS, so that is left for pip to judge.
        return platform.mac_ver()[0].replace("10.16", "99")
    library, version = platform.libc_ver()
    return version if library == "glibc" else ""
