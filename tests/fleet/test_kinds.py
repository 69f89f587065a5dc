"""Every kind of record, taken through all that a kind can do."""

import io

import pytest
from django.db import connection

from fleet.caching import until_any_write
from fleet.kinds import KINDS, Kind, kind_of
from fleet.models import WagonVersion
from relsite.backups import archive
from relsite.backups.restoring import restore
from tests.examples import example, store_example
from tests.records import attempt, everything

every_kind = pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)


@pytest.fixture
def values(db, kind):
    """An example of the kind, with a stored example of each kind that it may need."""
    for earlier in KINDS[: KINDS.index(kind)]:
        store_example(earlier)
    return example(kind)


def test_every_declared_kind_is_listed_after_those_that_it_refers_to():
    assert set(KINDS) == set(Kind.declared())
    assert len({kind.name for kind in KINDS}) == len({kind.route for kind in KINDS}) == len(KINDS)
    for position, kind in enumerate(KINDS):
        assert {kind_of(link.related_model) for link in kind.relations} <= set(KINDS[:position]), kind


@every_kind
def test_its_table_has_its_triggers(db, kind):
    purposes = ["history", "version", *["wagon_versions"] * (kind.wagon_path not in (None, "pk"))]
    wanted = {f"{purpose}_on_{event}" for purpose in purposes for event in ("insert", "update", "delete")}
    with connection.cursor() as cursor:
        query = "SELECT tgname FROM pg_trigger WHERE tgrelid = %s::regclass AND NOT tgisinternal"
        cursor.execute(query, [kind.model._meta.db_table])
        found = {name for (name,) in cursor.fetchall()}
    assert found == wanted | {"version_on_truncate"}, "Add fleet.triggers.AddRecordTriggers to its migration."


@every_kind
def test_each_write_outdates_what_was_cached(values, kind):
    def versions():
        return until_any_write("count", kind.model.objects.count), list(WagonVersion.objects.order_by("pk").values())

    before = versions()
    record = store_example(kind)
    created = versions()
    record.delete()
    deleted = versions()
    assert (created[0], deleted[0]) == (before[0] + 1, before[0])
    if kind.wagon_path not in (None, "pk"):
        assert before[1] != created[1] != deleted[1]


@every_kind
def test_a_record_is_created_listed_filtered_and_sorted(values, kind, api, pages):
    route, page = f"/api/v1/{kind.route}/", f"/records/{kind.route}/"
    count = api.get(route).json()["count"]
    assert pages.get(f"{page}new/").status_code == 200
    saved = pages.post(f"{page}new/", values)
    assert saved.status_code == 302, saved.context["form"].errors
    record = kind.records().latest("id")
    shown = api.get(f"{route}{record.pk}/").json()
    assert (api.get(route).json()["count"], api.put(f"{route}{record.pk}/", shown, format="json").json()) == (
        count + 1,
        shown,
    )
    assert pages.get(f"{page}{record.pk}/").status_code == 200
    assert api.post(route, values).status_code in (201, 400), "A second one must be stored or refused in words."

    def finds(**query):
        return record.pk in [each["id"] for each in api.get(route, query).json()["results"]]

    assert not finds(search="nothing like it")
    if kind.wagon_path or "Example" in values.values():
        assert finds(search="xampl")
    if kind.wagon_path:
        assert (finds(number="Example"), finds(number="another"), finds(model="example")) == (True, False, True)
    if kind.dated_by and kind.dated_by in values:
        periods = ({"from": "2023-05-17", "to": "2023-05-17"}, {"from": "2023-05-18"}, {"to": "2023-05-16"})
        assert [finds(**period) for period in periods] == [True, False, False]
    for sort in (*kind.listed, f"-{kind.listed[0]}"):
        listed = pages.get(page, {"sort": sort})
        assert record in listed.context["page"]
    assert f"{page}{record.pk}/" in listed.text or f"/wagons/{record.pk}/" in listed.text
    if kind.wagon_path:
        assert pages.get(f"/wagons/{kind.wagon_id_of(record)}/").status_code == 200


@every_kind
def test_a_record_is_imported_exported_and_its_import_undone(values, kind, api):
    before, file = everything(), f"{','.join(values)}\n{','.join(values.values())}"
    report = attempt(file, kind=kind)
    assert (report.errors, report.created, attempt(file, kind=kind).unchanged) == ([], 1, 1)
    for language in ("en", "uk"):
        exported = api.get(f"/api/v1/{kind.route}/export/", headers={"Accept-Language": language}).getvalue()
        again = attempt(exported)
        assert (again.kind, again.errors, again.unchanged) == (kind, [], kind.model.objects.count())
    assert api.post(f"/api/v1/past-imports/{report.import_id}/undo/").status_code == 200
    assert everything() == before


@every_kind
def test_a_record_is_deleted_and_restored_by_its_role_alone(values, kind, api_as):
    record, route = store_example(kind), f"/api/v1/{kind.route}/"
    roles = ["viewer", "clerk", "engineer", "admin"]
    lower, api = api_as(roles[roles.index(kind.least_role) - 1]), api_as(kind.least_role)
    before = everything()
    assert [client.delete(f"{route}{record.pk}/").status_code for client in (lower, api)] == [403, 204]
    deleted = api.get(f"{route}deleted/", {"number": "Example"} if kind.wagon_path else {}).json()["results"]
    assert [each["id"] for each in deleted] == [record.pk]
    assert [client.post(f"{route}{record.pk}/restore/").status_code for client in (lower, api)] == [403, 200]
    history = api.get(f"{route}{record.pk}/history/").json()["results"]
    assert (everything(), [each["operation"] for each in history]) == (before, ["created", "deleted", "created"])


def test_a_backup_holds_every_kind(db, settings, tmp_path):
    settings.BACKUP_FOLDER = tmp_path / "backups"
    records = [store_example(kind) for kind in KINDS]
    before = everything()
    connection.check_constraints()  # as a commit would
    archive.write(tmp_path / "saved.zip")
    for record in reversed(records):
        record.delete()
    connection.check_constraints()
    restore(io.BytesIO((tmp_path / "saved.zip").read_bytes()))
    assert everything() == before


def test_only_engineers_write_the_catalogues():
    roles = {kind.name: kind.least_role for kind in KINDS}
    assert {roles[name] for name in ("models", "components", "fault-codes")} == {"engineer"}
    assert {roles[name] for name in ("wagons", "readings", "repairs", "idle", "cards")} == {"clerk"}
