"""Undoing an import: all of it, or nothing and the cause."""

from collections.abc import Iterator
from itertools import groupby, islice
from operator import itemgetter
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from fleet import clock, kinds
from fleet.batch import Batch
from fleet.history.checks import MOST_CAUSES, in_parts, named, require_present, require_sound, stored_batch
from fleet.journal import changes as journal
from fleet.journal.models import Action, Change, Operation, Source
from fleet.storing import bulk
from fleet.storing.lock import writing
from fleet.storing.records import counted, referring_to

Net = dict[str, list[Any]]  # by column: the value before the first of some changes, and after the last


def undo(imported: Action, author: str) -> None:
    """Delete what the import created and give back the values that it changed. Later work is never touched."""
    with writing(author, way=Source.UNDO) as action:
        if Action.objects.filter(undoes=imported).exists():
            raise ValidationError(_("This import is undone already."))
        bulk.analyze(sum(imported.counts.values()), Change._meta.db_table)
        parts = [_Part(imported, kind) for kind in reversed(kinds.KINDS)]
        for part in parts:
            part.require_unedited()
        # A changed record may refer to a created one, and is judged only once all others are as they were.
        for part in parts:
            part.revert()
            part.delete()
        for part in parts:
            for ids in in_parts(part.reverted):
                require_sound(stored_batch(part.kind, ids))
        Action.objects.filter(id=action.id).update(undoes=imported, files=imported.files)


class _Part:
    """What an import did to one kind of record."""

    def __init__(self, imported: Action, kind: kinds.Kind) -> None:
        self.imported, self.kind = imported, kind
        self.own = journal.changes_in(kind.model).filter(action=imported)
        self.later = journal.changes_in(kind.model).filter(action_id__gt=imported.id, operation=Operation.CHANGED)
        self.runs = _joined(self.own.filter(operation=Operation.CREATED))
        self.created = kind.model.objects.filter(self._in_runs("pk"))
        self.reverted: list[int] = []

    def require_unedited(self) -> None:
        """An edit that was itself taken back, by hand or by an undo, is no obstacle."""
        nets = _nets(self.later.filter(self._in_runs("first_id"), Exists(self.created.filter(pk=OuterRef("first_id")))))
        edited = (pk for pk, net in nets if any(before != after for before, after in net.values()))
        self._refuse_for(list(islice(edited, MOST_CAUSES)))

    def revert(self) -> None:
        changes = self.own.filter(operation=Operation.CHANGED).exclude(self._in_runs("first_id"))
        fields = journal.fields_by_column(self.kind.model)
        for ids in in_parts(sorted(set(changes.values_list("first_id", flat=True)))):
            nets, batch, edited = dict(_nets(changes.filter(first_id__in=ids))), stored_batch(self.kind, ids), []
            for index, pk in enumerate(batch["id"]):
                for column in nets[pk].keys() & fields.keys():
                    before, after = (journal.value_of(fields[column], each) for each in nets[pk][column])
                    values = batch.columns[fields[column].name]
                    if values[index] not in (before, after):
                        edited.append(pk)
                    values[index] = before
            self._refuse_for(edited[:MOST_CAUSES])
            self._update(batch)
            self.reverted += batch["id"]

    def delete(self) -> None:
        if not self.runs:
            return
        if users := referring_to(self.created) | self._later_users():
            message = _(
                "Other records need the %(kind)s that this import created (%(records)s), such as: %(example)s. "
                "Undo the later import that brought them, or delete them."
            )
            example = named(next(iter(users.values())).first())
            raise ValidationError(
                message % {"kind": self.kind.title.lower(), "records": counted(users), "example": example}
            )
        count, _by_model = self.created.delete()
        bulk.analyze(count, self.kind.model._meta.db_table, Change._meta.db_table)

    def _later_users(self) -> dict[kinds.Kind, QuerySet[Any]]:
        """Return the records entered since that rely on these without a key, as a card does on its fault code."""
        found = {}
        for kind in kinds.KINDS:
            for link in kind.model._meta.fields:
                if link.related_model is self.kind.model and not link.concrete:
                    runs = journal.changes_in(kind.model).filter(operation=Operation.CREATED)
                    runs = runs.filter(action_id__gt=self.imported.id).exclude(action__way=Source.RESTORE)
                    since = Exists(runs.filter(first_id__lte=OuterRef("pk"), last_id__gte=OuterRef("pk")))
                    naming = {f"{link.from_fields[0]}__in": self.created.values(link.to_fields[0])}
                    found[kind] = kind.model.objects.filter(since, **naming)
        return {kind: users for kind, users in found.items() if users.exists()}

    def _update(self, batch: Batch) -> None:
        require_present(batch)
        try:
            with transaction.atomic():
                bulk.update(batch)
        except IntegrityError:
            require_sound(batch)  # the rules say in words what a constraint refuses
            raise

    def _refuse_for(self, edited: list[int]) -> None:
        message = _("%(record)s was changed after this import (%(who)s, %(when)s), and that change would be lost.")
        causes = []
        for record in self.kind.records().filter(pk__in=edited):
            action = self.later.filter(first_id=record.pk).latest("id").action
            causes.append(message % {"record": named(record), "who": action.who, "when": clock.instant_text(action.at)})
        if causes:
            raise ValidationError(causes)

    def _in_runs(self, name: str) -> Q:
        return Q(Q(pk__in=[]), *(Q(**{f"{name}__range": run}) for run in self.runs), _connector=Q.OR)


def _joined(creations: QuerySet[Change]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for first, last in creations.order_by("first_id").values_list("first_id", "last_id"):
        runs.append((runs.pop()[0] if runs and runs[-1][1] + 1 == first else first, last))
    return runs


def _nets(changes: QuerySet[Change]) -> Iterator[tuple[int, Net]]:
    rows = changes.order_by("first_id", "id").values_list("first_id", "values").iterator()
    for pk, own in groupby(rows, key=itemgetter(0)):
        net: Net = {}
        for _pk, values in own:
            for column, (before, after) in values.items():
                net.setdefault(column, [before, after])[1] = after
        yield pk, net
