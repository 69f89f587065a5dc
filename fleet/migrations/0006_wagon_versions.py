"""Renew the versions of the wagons whose records a statement writes. TRUNCATE renews the shared version already."""

from django.db import migrations, models

TABLES = ("fleet_reading", "fleet_plannedrepair", "fleet_idleperiod", "fleet_failurecard")
FUNCTION = """
CREATE FUNCTION fleet_renew_wagon_versions() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format(
        'INSERT INTO fleet_wagonversion (wagon_id, stamp)
         SELECT wagon_id, random() FROM (%s) AS touched GROUP BY wagon_id ORDER BY wagon_id
         ON CONFLICT (wagon_id) DO UPDATE SET stamp = excluded.stamp',
        TG_ARGV[0]
    );
    RETURN NULL;
END $$
"""
ADDED, REMOVED = "SELECT wagon_id FROM added", "SELECT wagon_id FROM removed"
EVENTS = {
    "INSERT": ("NEW TABLE AS added", ADDED),
    "UPDATE": ("OLD TABLE AS removed NEW TABLE AS added", f"{REMOVED} UNION ALL {ADDED}"),
    "DELETE": ("OLD TABLE AS removed", REMOVED),
}
TRIGGERS = [
    f"CREATE TRIGGER wagon_versions_on_{event.lower()} AFTER {event} ON {table} REFERENCING {rows} FOR EACH STATEMENT "
    f"EXECUTE FUNCTION fleet_renew_wagon_versions('{wagons}')"
    for table in TABLES
    for event, (rows, wagons) in EVENTS.items()
]


class Migration(migrations.Migration):
    dependencies = [("fleet", "0005_indexes_that_hold_the_studied_columns")]
    operations = [
        migrations.CreateModel(
            name="WagonVersion",
            fields=[
                ("wagon_id", models.BigIntegerField(primary_key=True, serialize=False)),
                ("stamp", models.FloatField()),
            ],
        ),
        migrations.RunSQL([FUNCTION, *TRIGGERS], "DROP FUNCTION fleet_renew_wagon_versions CASCADE"),
    ]
