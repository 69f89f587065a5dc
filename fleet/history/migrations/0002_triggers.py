"""Journal every write to the records, once a statement. Columns are looked up at each write, so new ones are covered."""

from django.db import migrations

TABLES = [
    *("fleet_office", "fleet_component", "fleet_faultcode", "fleet_wagonmodel", "fleet_wagon"),
    *("fleet_reading", "fleet_plannedrepair", "fleet_idleperiod", "fleet_failurecard"),
]
FUNCTION = """
CREATE FUNCTION history_record() RETURNS trigger LANGUAGE plpgsql SET jit = off SET extra_float_digits = 1 AS $$
DECLARE
    announced bigint := nullif(current_setting('relsite.action', true), '');
    action bigint := coalesce(announced, nextval(pg_get_serial_sequence('history_action', 'id')));
    tally text := TG_TABLE_NAME || ' ' || TG_ARGV[0];
    head text := format(
        'INSERT INTO history_change (action_id, "table", operation, first_id, last_id, "values") SELECT %s, %L, %L, ',
        action, TG_TABLE_NAME, TG_ARGV[0]
    );
    records bigint;
    lowest bigint;
    highest bigint;
    differences text;
BEGIN
    IF TG_OP = 'INSERT' THEN
        EXECUTE 'SELECT count(*), min(id), max(id) FROM added' INTO records, lowest, highest;
        IF records = highest - lowest + 1 THEN
            EXECUTE head || '$1, $2, ''{}''' USING lowest, highest;
        ELSE
            EXECUTE head || 'min(id), max(id), ''{}''
                FROM (SELECT id, id - row_number() OVER (ORDER BY id) AS run FROM added) AS runs GROUP BY run';
        END IF;
    ELSIF TG_OP = 'UPDATE' THEN
        SELECT string_agg(format(
            'CASE WHEN was.%1$I IS DISTINCT FROM now.%1$I THEN %2$L || json_build_array(was.%1$I, now.%1$I)::text END',
            attname, to_json(attname)::text || ':'
        ), ', ')
        INTO differences FROM pg_attribute WHERE attrelid = TG_RELID AND attnum > 0 AND NOT attisdropped;
        EXECUTE head || format(
            'id, id, (''{'' || pairs || ''}'')::jsonb FROM (
                SELECT id, array_to_string(ARRAY[%s], '','') AS pairs
                FROM removed AS was JOIN added AS now USING (id) OFFSET 0
            ) AS compared WHERE pairs <> ''''',
            differences
        );
        GET DIAGNOSTICS records = ROW_COUNT;
    ELSE
        EXECUTE head || 'id, id, jsonb_strip_nulls(to_jsonb(removed)) FROM removed';
        GET DIAGNOSTICS records = ROW_COUNT;
    END IF;
    IF records > 0 THEN
        INSERT INTO history_action AS known (id, counts) VALUES (action, jsonb_build_object(tally, records))
        ON CONFLICT (id) DO UPDATE
        SET counts = known.counts || jsonb_build_object(tally, coalesce((known.counts ->> tally)::bigint, 0) + records);
    END IF;
    RETURN NULL;
END $$
"""
EVENTS = {
    "INSERT": ("NEW TABLE AS added", "created"),
    "UPDATE": ("OLD TABLE AS removed NEW TABLE AS added", "changed"),
    "DELETE": ("OLD TABLE AS removed", "deleted"),
}
TRIGGERS = [
    f"CREATE TRIGGER history_on_{event.lower()} AFTER {event} ON {table} REFERENCING {rows} FOR EACH STATEMENT "
    f"EXECUTE FUNCTION history_record('{operation}')"
    for table in TABLES
    for event, (rows, operation) in EVENTS.items()
]


class Migration(migrations.Migration):
    dependencies = [("history", "0001_initial"), ("fleet", "0003_starting_catalogues")]
    operations = [migrations.RunSQL([FUNCTION, *TRIGGERS], "DROP FUNCTION history_record CASCADE")]
