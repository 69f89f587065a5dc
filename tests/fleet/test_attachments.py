import hashlib
import random
import tracemalloc

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client

from analysis.observation.selection import data_version
from fleet.attachments import contents
from fleet.models import Attachment, FailureCard, FilePart, WagonModel
from relsite.backups import archive
from relsite.backups.restoring import restore
from tests.records import load

PNG = b"\x89PNG\r\n\x1a\n" + random.Random(1).randbytes(2 * contents.PART_BYTES)


@pytest.fixture
def card(wagon):
    load(f"number,detected_at\n{wagon},2023-05-01")
    return FailureCard.objects.get()


@pytest.fixture
def upload(api, card):
    def send(name, data, **owner):
        values = {"file": SimpleUploadedFile(name, data, "text/html")} | (owner or {"card": card.pk})
        return api.post("/api/v1/attachments/upload/", values, format="multipart")

    return send


def test_a_picture_is_stored_once_previewed_and_given_back(upload, api, pages, card):
    versions = data_version(list(WagonModel.objects.all()))
    first, again, renamed = (upload(name, PNG).json() for name in ("гребінь.txt", "гребінь.txt", "copy.png"))
    assert (first, first["size"], first["picture_type"]) == (again, len(PNG), "image/png")
    assert (renamed["id"] != first["id"], FilePart.objects.count()) == (True, 3)
    assert data_version(list(WagonModel.objects.all())) == versions, "No study's result is outdated."
    assert api.get(f"/api/v1/attachments/{first['id']}/file/").getvalue() == PNG
    address = f"/records/attachments/{first['id']}/preview/"
    assert address in pages.get(f"/records/failure-cards/{card.pk}/").text
    preview = pages.get(address)
    assert (preview["Content-Type"], preview.getvalue()) == ("image/png", PNG)
    assert pages.get(address, headers={"If-None-Match": preview["ETag"]}).status_code == 304
    assert Client().get(address).url.startswith(("/login/", "/setup/"))


@pytest.mark.parametrize("name", ["page.html", "drawing.svg", "photo.png", '<b>"x".js', "x" * 250 + ".pdf"])
def test_whatever_a_file_holds_or_is_called_it_is_only_saved(upload, api, pages, card, name):
    record = upload(name, b"<svg><script>1</script></svg>").json()
    api.patch(f"/api/v1/attachments/{record['id']}/", {"picture_type": "text/html"}, format="json")
    for route in ("file", "preview"):
        answer = pages.get(f"/records/attachments/{record['id']}/{route}/")
        assert (answer["Content-Type"], answer["X-Content-Type-Options"]) == ("application/octet-stream", "nosniff")
        assert answer["Content-Disposition"].startswith("attachment")
        assert answer["Content-Security-Policy"].startswith("sandbox")
    assert record["name"].endswith(name[-3:])
    assert '<b>"x"' not in pages.get(f"/records/failure-cards/{card.pk}/").text


def test_a_refused_file_leaves_nothing(upload, pages, card, monkeypatch):
    monkeypatch.setattr(contents, "MOST_BYTES", 100)
    answers = [upload("a", b""), upload("a", b"x" * 101), upload("a", b"x", description="no owner"), upload("a", PNG)]
    assert [(each.status_code, *each.json()) for each in answers] == [
        *[(400, "file")] * 2,
        (400, "card"),
        (413, "detail"),
    ]
    refused = pages.post("/records/attachments/upload/", {"card": card.pk, "file": SimpleUploadedFile("a", PNG)})
    assert (refused.status_code, "at most 25 MB" in refused.text, FilePart.objects.count()) == (413, True, 0)


def test_the_pages_upload_needs_its_csrf_token(pages, card):
    pages.handler.enforce_csrf_checks = True
    values = {"card": card.pk, "file": SimpleUploadedFile("a", b"x")}
    assert (pages.post("/records/attachments/upload/", values).status_code, Attachment.objects.count()) == (403, 0)


def test_a_deleted_file_is_not_served_until_it_is_brought_back(upload, api, card):
    route = f"/api/v1/attachments/{upload('a.png', PNG).json()['id']}/"
    assert api.delete(f"/api/v1/failure-cards/{card.pk}/").status_code == 409
    assert (api.delete(route).status_code, api.get(f"{route}file/").status_code) == (204, 404)
    assert (api.post(f"{route}restore/").status_code, api.get(f"{route}file/").getvalue()) == (200, PNG)


@pytest.mark.slow
def test_a_backup_restores_files_byte_for_byte_without_holding_one(upload, settings, tmp_path):
    settings.BACKUP_FOLDER = tmp_path / "backups"
    digest = upload("scan.pdf", random.Random(2).randbytes(contents.MOST_BYTES)).json()["sha256"]
    connection.check_constraints()  # as a commit would
    tracemalloc.start()
    try:
        archive.write(tmp_path / "saved.zip")
        FilePart.objects.all().delete()
        with (tmp_path / "saved.zip").open("rb") as file:
            restore(file)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert hashlib.sha256(b"".join(contents.read(digest))).hexdigest() == digest
    assert peak < contents.MOST_BYTES
