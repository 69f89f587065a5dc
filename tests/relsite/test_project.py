import re
import runpy
from importlib import import_module

from django.core.management import call_command

from analysis.studies.notes import REMARKS, WARNINGS
from fleet.kinds import KINDS
from tests.running import ROOT


def test_the_migrations_match_the_models(db, capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes detected" in capsys.readouterr().out


def test_the_api_schema_is_valid_and_complete(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    schema = (tmp_path / "schema.yml").read_text(encoding="utf-8")
    assert all(f"/api/v1/{kind.route}/:" in schema for kind in KINDS)


def test_every_marked_string_is_translated_with_its_placeholders():
    tool = runpy.run_path(str(ROOT / "locale" / "update.py"))
    translations = {message.id: message.string for message in tool["read_catalogue"]() if message.id}
    assert set(tool["marked_strings"]()) == {text for text, translation in translations.items() if translation}
    for text, translation in translations.items():
        assert sorted(re.findall(r"%\(\w+\)s|</?b>", text)) == sorted(re.findall(r"%\(\w+\)s|</?b>", translation))


def test_the_docs_name_every_note_and_column():
    import_module("relsite.urls")  # studies declare their notes as they are imported
    methods = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    files = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    assert [key for key in WARNINGS | REMARKS if f"`{key.split('.')[0]}`" not in methods] == []
    columns = [re.sub(r"^(flange|rim)_\d", r"\1_1", column) for kind in KINDS for column in kind.fields]  # one axle
    assert [column for column in columns if f"`{column}`" not in files] == []
