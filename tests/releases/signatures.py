"""Record this release's estimators for later releases to keep: `.venv/bin/python -m tests.releases.signatures`.

The file maps every name in `analysis.stats` that has no leading underscore to its parameters. An optional parameter
ends in `=`, and a property has null.
"""

import inspect
import json
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import analysis.stats
from relsite import __version__

FOLDER = Path(__file__).parent


def modules():
    return [import_module(each.name) for each in pkgutil.walk_packages(analysis.stats.__path__, "analysis.stats.")]


def find(path):
    return pkgutil.resolve_name(f"analysis.stats.{path}")


def parameters(thing):
    if not callable(thing) or (inspect.isclass(thing) and issubclass(thing, Exception)):
        return None
    found = inspect.signature(thing).parameters.values()
    return ", ".join(each.name + ("" if each.default is each.empty else "=") for each in found)


def accepts(thing, released):
    """Tell whether `thing` has the released parameters in their order, and no new one that is required."""
    if released is None or (present := parameters(thing)) is None:
        return released == parameters(thing)
    old, new = (text.split(", ") if text else [] for text in (released, present))
    kept = len(new) >= len(old) and all(now in (then, f"{then}=") for then, now in zip(old, new, strict=False))
    return kept and all(name.endswith("=") for name in new[len(old) :])


def paths():
    for module in modules():
        prefix = module.__name__.removeprefix("analysis.stats.")
        for name, thing in vars(module).items():
            is_own = (inspect.isfunction(thing) or inspect.isclass(thing)) and thing.__module__ == module.__name__
            if is_own and not name.startswith("_"):
                yield f"{prefix}:{name}"
                members = vars(thing) if inspect.isclass(thing) else {}
                for key, member in members.items():
                    if not key.startswith("_") and hasattr(member, "__get__"):
                        yield f"{prefix}:{name}.{key}"


def main():
    file = FOLDER / f"{__version__}.signatures.json"
    if file.exists():
        sys.exit(f"{file} exists. A released version's signatures are never recorded again.")
    file.write_text(json.dumps({path: parameters(find(path)) for path in paths()}, indent=1) + "\n")


if __name__ == "__main__":
    main()
