"""Renew the data version in the transaction of every write, once a statement, for just the models it touches."""

from django.db import migrations

OF_WAGONS = "SELECT model_id FROM fleet_wagon WHERE id IN (SELECT wagon_id FROM %1$s)"
SHARED = "SELECT 0"
# Each table's query for the scopes that a write touches; %1$s stands for the rows written.
SCOPES = {
    "fleet_office": SHARED,
    "fleet_component": SHARED,
    "fleet_faultcode": SHARED,
    "fleet_wagonmodel": "SELECT id FROM %1$s",
    "fleet_wagon": "SELECT model_id FROM %1$s",
    "fleet_reading": OF_WAGONS,
    "fleet_plannedrepair": OF_WAGONS,
    "fleet_idleperiod": OF_WAGONS,
    "fleet_failurecard": OF_WAGONS,
}
FUNCTION = """
CREATE FUNCTION fleet_renew_data_version() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format(
        'INSERT INTO fleet_dataversion (scope, stamp)
         SELECT scope, gen_random_uuid() FROM (%s) AS touched (scope) GROUP BY scope ORDER BY scope
         ON CONFLICT (scope) DO UPDATE SET stamp = excluded.stamp',
        format(TG_ARGV[0], TG_ARGV[1])
    );
    RETURN NULL;
END $$
"""
EVENTS = {
    "INSERT": ("REFERENCING NEW TABLE AS added", "added"),
    "UPDATE": (
        "REFERENCING OLD TABLE AS removed NEW TABLE AS added",
        "(TABLE removed UNION ALL TABLE added) AS changed",
    ),
    "DELETE": ("REFERENCING OLD TABLE AS removed", "removed"),
    "TRUNCATE": ("", ""),
}
TRIGGERS = [
    f"CREATE TRIGGER version_on_{event.lower()} AFTER {event} ON {table} {referencing} FOR EACH STATEMENT "
    f"EXECUTE FUNCTION fleet_renew_data_version('{scopes if rows else SHARED}', '{rows}')"
    for table, scopes in SCOPES.items()
    for event, (referencing, rows) in EVENTS.items()
]


class Migration(migrations.Migration):
    dependencies = [("fleet", "0001_initial")]
    operations = [migrations.RunSQL([FUNCTION, *TRIGGERS], "DROP FUNCTION fleet_renew_data_version CASCADE")]
