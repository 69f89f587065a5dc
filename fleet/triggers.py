"""The migration operation that gives a table of records its triggers.

Released migrations use this, so the SQL that it writes for given arguments must never change.
"""

from typing import Any

from django.db.migrations.operations.base import Operation

ADDED, REMOVED = "NEW TABLE AS added", "OLD TABLE AS removed"
# For each event: its transition tables, the rows that it wrote, and its name in the journal.
EVENTS = {
    "INSERT": (ADDED, "added", "created"),
    "UPDATE": (f"{REMOVED} {ADDED}", "(TABLE removed UNION ALL TABLE added) AS changed", "changed"),
    "DELETE": (REMOVED, "removed", "deleted"),
}
SHARED_SCOPE, UNSTUDIED_SCOPE = "SELECT 0", "SELECT -1"


class AddRecordTriggers(Operation):
    """Journal every write to a model's table, and renew the data versions under which figures and counts are cached.

    `wagon_path` leads from a record to its wagon, as the kind's does: "wagon", or "card__wagon". A write then renews
    the versions of that wagon and its model. Without it, a write renews the version that all models share, or,
    for a table that no study reads (`studied=False`), one on which only the lists' counts depend.
    """

    def __init__(self, model_name: str, wagon_path: str | None = None, studied: bool = True) -> None:
        self.model_name, self.wagon_path, self.studied = model_name, wagon_path, studied

    def state_forwards(self, app_label: str, state: Any) -> None:
        """Django's state of the models does not include triggers."""

    def database_forwards(self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any) -> None:
        model = to_state.apps.get_model(app_label, self.model_name)
        for name, (event, tables, call) in self.triggers(model).items():
            referencing = f"REFERENCING {tables}" if tables else ""
            head = f"CREATE TRIGGER {name} AFTER {event} ON {model._meta.db_table} {referencing}"
            schema_editor.execute(f"{head} FOR EACH STATEMENT EXECUTE FUNCTION {call}", None)

    def database_backwards(self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any) -> None:
        model = from_state.apps.get_model(app_label, self.model_name)
        for name in self.triggers(model):
            schema_editor.execute(f"DROP TRIGGER {name} ON {model._meta.db_table}", None)

    def describe(self) -> str:
        return f"Add the journal and version triggers to {self.model_name}"

    def triggers(self, model: Any) -> dict[str, tuple[str, str, str]]:
        """Return each trigger's event, transition tables and function call, by its name."""
        found = {"version_on_truncate": ("TRUNCATE", "", f"fleet_renew_data_version('{SHARED_SCOPE}', '')")}
        for event, (tables, rows, operation) in EVENTS.items():
            calls = {"history": f"history_record('{operation}')"}
            scopes = SHARED_SCOPE if self.studied else UNSTUDIED_SCOPE
            if self.wagon_path:
                wagons = self._wagons_of(model, rows)
                scopes = f"SELECT model_id FROM fleet_wagon WHERE id IN ({wagons})"
                calls["wagon_versions"] = f"fleet_renew_wagon_versions('{wagons}')"
            calls["version"] = f"fleet_renew_data_version('{scopes}', '')"
            found |= {f"{name}_on_{event.lower()}": (event, tables, call) for name, call in calls.items()}
        return found

    def _wagons_of(self, model: Any, rows: str) -> str:
        query = ""
        for name in (self.wagon_path or "").split("__"):
            field = model._meta.get_field(name)
            source = f"{model._meta.db_table} WHERE id IN ({query})" if query else rows
            query, model = f"SELECT {field.column} FROM {source}", field.related_model
        return query
