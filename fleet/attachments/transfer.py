"""Attaching an uploaded file to a record, and answering with a stored one."""

import re
from pathlib import PurePosixPath
from tempfile import TemporaryFile
from typing import Any

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import FileResponse, HttpRequest
from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response
from django.utils.translation import gettext as _

from fleet.attachments import contents
from fleet.models import Attachment
from fleet.storing.lock import writing
from fleet.storing.records import save_record

FORM_BYTES = 2**16  # what a request may hold beside its file
LONGEST_NAME, LONGEST_SUFFIX = 200, 12


def too_large() -> str:
    message = _("A file may be at most %(limit)s MB. Make it smaller, or split it.")
    return message % {"limit": contents.MOST_MEGABYTES}


def is_too_large(request: HttpRequest) -> bool:
    """Tell by the request's stated length, before any of it is parsed."""
    return int(request.META.get("CONTENT_LENGTH") or 0) > contents.MOST_BYTES + FORM_BYTES


def attach(file: UploadedFile[Any], values: dict[str, Any], author: str) -> Attachment:
    """Store the file under the owner in `values`, or raise the faults by column. The same file again adds nothing."""
    if not file.size or file.size > contents.MOST_BYTES:
        raise ValidationError({"file": [too_large() if file.size else _("This file is empty.")]})
    values = values | {"name": _name(file.name or ""), "sha256": contents.digest_of(file)}
    with writing(author):
        owner = {column: values.get(column) for column in ("card", "claim", "action", "name", "sha256")}
        record = Attachment.objects.filter(**owner).first()
        if not record:
            contents.store(file, values["sha256"])
            save_record(record := Attachment(), values, author)
    return record


def file_response(request: HttpRequest, attachment: Attachment, preview: bool = False) -> HttpResponseBase:
    """A browser is told to save the file, whatever it holds or is called. Only a picture's preview is shown."""
    tag, shown = f'"{attachment.sha256}"', preview and bool(attachment.picture_type)
    response: HttpResponseBase | None = get_conditional_response(request, etag=tag)
    if response is None:
        # Copied now, since the database connection is given back before a slow client has read the answer.
        copy = TemporaryFile()  # noqa: SIM115 - the response closes it
        copy.writelines(contents.read(attachment.sha256))
        copy.seek(0)
        content_type = attachment.picture_type if shown else "application/octet-stream"
        response = FileResponse(
            copy, as_attachment=not shown, filename=_name(attachment.name), content_type=content_type
        )
    response["ETag"], response["Cache-Control"] = tag, "private, no-cache"
    response["Content-Security-Policy"] = "sandbox; default-src 'none'; frame-ancestors 'none'"
    response["X-Content-Type-Options"] = "nosniff"
    return response


def _name(given: str) -> str:
    """Return the name without folders and what Windows forbids in one, cut to its limit before its extension."""
    name = "".join(filter(str.isprintable, given.replace("\\", "/").rpartition("/")[2])).strip() or "file"
    name = re.sub(r'[<>:"|?*]', "_", name)
    suffix = PurePosixPath(name).suffix[:LONGEST_SUFFIX]
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - len(suffix)] + suffix
