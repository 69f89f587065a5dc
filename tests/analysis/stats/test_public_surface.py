"""The estimators that are declared public are documented, and those that were released can still be called."""

import inspect
import json
import re
from importlib import import_module

import pytest

from relsite import __version__
from tests.releases import signatures
from tests.running import ROOT

MODULES = [module for module in signatures.modules() if hasattr(module, "__all__")]
RELEASES = sorted(signatures.FOLDER.glob("*.signatures.json"))


def declared(module):
    found = {name: getattr(module, name) for name in module.__all__}
    return {name: each for name, each in found.items() if inspect.isfunction(each) or inspect.isclass(each)}


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_a_public_estimator_names_its_parameters_and_its_source(module):
    for name, each in declared(module).items():
        text = each.__doc__ or ""
        assert text, name
        assert not text.startswith(f"{name}("), f"{name} has only the docstring that dataclass writes"
        if inspect.isfunction(each):
            assert "Source" in text, name
            assert [key for key in inspect.signature(each).parameters if f"`{key}`" not in text] in ([], ["confidence"])


def test_the_index_lists_every_public_function():
    index = (ROOT / "docs" / "estimators.md").read_text(encoding="utf-8")
    listed = {
        (f"analysis.stats.{module}", name)
        for module, names in re.findall(r"(?m)\| `([\w.]+)` \| (`.*`) \|$", index)
        for name in re.findall(r"`(\w+)`", names)
    }
    assert [each for each in listed if each[1] not in import_module(each[0]).__all__] == []
    functions = {(m.__name__, name) for m in MODULES for name, each in declared(m).items() if inspect.isfunction(each)}
    assert functions - listed == set()


def test_this_release_has_its_signatures():
    assert signatures.FOLDER / f"{__version__}.signatures.json" in RELEASES, (
        "Run `python -m tests.releases.signatures`."
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_what_was_released_accepts_the_same_calls(release):
    released = json.loads(release.read_text(encoding="utf-8"))
    assert [path for path, old in released.items() if not signatures.accepts(signatures.find(path), old)] == []


@pytest.mark.parametrize(
    ("function", "accepted"),
    [
        (lambda ages, k=3: 0, True),
        (lambda ages, k=3, more=None: 0, True),
        (lambda ages, k: 0, False),
        (lambda values, k=3: 0, False),
        (lambda ages, k=3, *, more: 0, False),
        (lambda ages, more=None, k=3: 0, False),
    ],
)
def test_a_change_that_would_break_a_caller_is_noticed(function, accepted):
    assert signatures.accepts(function, "ages, k=") == accepted
