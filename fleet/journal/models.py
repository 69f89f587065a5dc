"""The journal. Database triggers write it, so no way of changing a record goes round it."""

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Now
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


class Source(models.TextChoices):
    """How an action came about."""

    EDIT = "edit", _("data entry")
    IMPORT = "import", _("import")
    RESTORE = "restore", _("bringing back")
    UNDO = "undo", _("undoing of an import")
    MERGE = "merge", _("merging")
    DATABASE = "database", _("directly in the database")


class Operation(models.TextChoices):
    CREATED = "created", _("created")
    CHANGED = "changed", _("changed")
    DELETED = "deleted", _("deleted")


class Action(models.Model):
    """All that one writer did in one transaction."""

    at = models.DateTimeField(db_default=Now())
    # A name, not a key: it stays when the user is gone.
    author = models.TextField(db_default="")
    way = models.CharField(max_length=10, choices=Source, db_default=Source.DATABASE)
    files = models.JSONField(db_default=[])
    counts = models.JSONField(db_default={})  # "table operation" → records
    undoes = models.OneToOneField("self", models.PROTECT, null=True, related_name="undoing")
    request_key = models.CharField(max_length=64, db_default="")  # by which a request sent twice is known

    class Meta:
        app_label = "history"
        indexes = [
            models.Index(fields=["id"], condition=Q(way=Source.IMPORT), name="action_imports"),
            models.Index(fields=["request_key"], name="action_request_key"),
        ]

    def __str__(self) -> str:
        return f"{self.get_way_display()}: {', '.join(self.files)}" if self.files else self.get_way_display()

    @property
    def who(self) -> str:
        return self.author or ("—" if self.way == Source.DATABASE else gettext("command line"))


class Change(models.Model):
    """What an action did to one record; or, since new records need no values kept, to a run of new ones.

    `values` is by database column: {column: [before, after]} for a change, and the whole row, less its nulls, for a
    deletion. So a table may gain columns with no migration here.
    """

    # Checking a key for each of millions of rows would cost more than writing them.
    action = models.ForeignKey(Action, models.DO_NOTHING, db_constraint=False, related_name="changes")
    table = models.CharField(max_length=63)
    operation = models.CharField(max_length=10, choices=Operation)
    first_id = models.BigIntegerField()
    last_id = models.BigIntegerField()
    values = models.JSONField(db_default={})

    class Meta:
        app_label = "history"
        indexes = [
            models.Index(fields=["first_id", "table"], name="change_of_record"),
            models.Index(fields=["table", "first_id"], condition=Q(last_id__gt=F("first_id")), name="change_of_run"),
        ]

    def __str__(self) -> str:
        return f"{self.table} {self.first_id}: {self.operation}"

    @property
    def count(self) -> int:
        return self.last_id - self.first_id + 1
