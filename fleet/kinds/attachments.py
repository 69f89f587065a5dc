"""Attachments. A record names its file by its digest; `fleet.attachments` takes the bytes in and gives them out."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from fleet.attachments import contents
from fleet.batch import Batch, Fault
from fleet.declaration import Kind, Section
from fleet.models import Attachment
from fleet.models.attachments import OWNERS


def has_one_owner(batch: Batch) -> Iterator[Fault]:
    for index, owners in enumerate(batch.rows(*OWNERS)):
        if sum(map(bool, owners)) != 1:
            yield Fault(index, "card", _("A file belongs to one card, one claim or one action. Give exactly one."))


class Attachments(Kind):
    name = "attachments"
    route = "attachments"
    model = Attachment
    columns = ("name", "description", *OWNERS, "sha256", "size", "picture_type")
    key = (*OWNERS, "sha256", "name")
    key_repeats = True  # merged cards may have had the same file
    rules = (has_one_owner,)
    least_role = "clerk"
    telling_columns = frozenset({"sha256"})

    listed = ("name", "description", *OWNERS, "size")
    related = ("card__wagon", "claim__card__wagon")
    filtered_by = OWNERS
    ordering = ("-id",)
    tab_order = 58
    form_template = "claims/attachment_form.html"
    form_columns = ["name", "description", *OWNERS, "sha256"]

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        return [Section(("name", "description")), Section((), fold=_("Move it to another record"))]

    def complete(self, batch: Batch) -> list[Fault]:
        """The size and the type come from the stored bytes, whatever was given."""
        digests = batch["sha256"]
        stored = contents.described(set(digests))
        for position, name in enumerate(("size", "picture_type")):
            batch.columns[name] = [stored[each][position] if each in stored else None for each in digests]
        message = _("No stored file has this digest. Attach the file on the page of its card, claim or action.")
        return [Fault(index, "sha256", message) for index, each in enumerate(digests) if each not in stored]

    def of_demo(self) -> Q:
        of_wagons = Q(card__wagon__model__simulated=True) | Q(claim__card__wagon__model__simulated=True)
        return of_wagons | Q(action__simulated=True)


ATTACHMENTS = Attachments()
