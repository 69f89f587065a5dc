"""A file's bytes, stored once under their SHA-256 digest."""

import hashlib
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from django.db.models import BinaryField, Func, IntegerField, Sum, Value

from fleet.models import FilePart

PART_BYTES = 2**18
MOST_MEGABYTES = 25
MOST_BYTES = MOST_MEGABYTES * 2**20
# Only these are ever shown in a page, and only if the bytes say so. None of them can hold a script, as SVG can.
PICTURES = {
    "image/jpeg": rb"\xff\xd8\xff",
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"(?s)RIFF....WEBP",
}
HEAD_BYTES = 12


def digest_of(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    for data in _pieces(file):
        digest.update(data)
    return digest.hexdigest()


def store(file: IO[bytes], sha256: str) -> None:
    """Call it inside `writing`, so that a file is stored whole or not at all."""
    if not FilePart.objects.filter(sha256=sha256).exists():
        for position, data in enumerate(_pieces(file)):
            FilePart.objects.create(sha256=sha256, position=position, data=data)


def read(sha256: str) -> Iterator[bytes]:
    parts = FilePart.objects.filter(sha256=sha256)
    for position in range(parts.count()):
        yield bytes(parts.get(position=position).data)


def described(digests: set[str]) -> dict[str, tuple[int, str]]:
    """Return the size of each of these files that is stored, and its media type if it is a picture."""
    parts = FilePart.objects.filter(sha256__in=digests)
    length = Func("data", function="octet_length", output_field=IntegerField())
    head = Func("data", Value(1), Value(HEAD_BYTES), function="substr", output_field=BinaryField())
    heads = dict(parts.filter(position=0).values_list("sha256", head))
    sizes = parts.values("sha256").annotate(size=Sum(length)).values_list("sha256", "size")
    return {sha256: (size, _picture_type(bytes(heads[sha256]))) for sha256, size in sizes}


def _picture_type(head: bytes) -> str:
    return next((name for name, signature in PICTURES.items() if re.match(signature, head)), "")


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, PART_BYTES), b"")
