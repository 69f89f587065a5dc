"""Every release's backup restores, and gives the figures that it gave then."""

import json

import pytest
from django.urls import reverse

from fleet.models import FailureCard
from relsite import __version__
from relsite.backups.restoring import restore
from tests.releases.make import FOLDER

BACKUPS = sorted(FOLDER.glob("*.zip"))


def nearly(value):
    if isinstance(value, dict):
        return {key: nearly(each) for key, each in value.items()}
    return pytest.approx(value, rel=1e-9) if isinstance(value, float) else value


def test_this_release_has_its_backup():
    assert FOLDER / f"{__version__}.zip" in BACKUPS, "Run `python -m tests.releases.make`."


@pytest.mark.parametrize("backup", BACKUPS, ids=lambda path: path.stem)
def test_it_restores_with_the_same_figures(db, api_as, backup_folder, backup):
    with backup.open("rb") as file:
        restore(file)
    api = api_as("viewer")
    if backup.stem == "0.1.0":
        # That release still counted an excluded card's run and idle hours, as it does those of a card of misuse.
        assert FailureCard.objects.exclude(excluded_reason="").update(excluded_reason="", cause_group="misuse") == 1
    for question, expected in json.loads(backup.with_suffix(".json").read_text()).items():
        answer = api.get(f"/api/v1/{question}").json()
        for field, value in expected.items():
            assert answer[field] == nearly(value), (question, field)


@pytest.mark.parametrize("backup", BACKUPS[1:], ids=lambda path: path.stem)
def test_its_saved_result_opens_as_a_page(db, pages_as, backup_folder, backup):
    with backup.open("rb") as file:
        restore(file)
    page = pages_as("viewer").get(reverse("saved-result", args=[1]))
    assert page.status_code == 200
    assert "A wagon fails about once in" in page.content.decode()
