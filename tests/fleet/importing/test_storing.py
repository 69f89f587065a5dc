import itertools

import pytest
from django.core.management import CommandError, call_command

from fleet.importing.report import Change
from fleet.models import Component, FailureCard, PlannedRepair, Reading, Wagon, WagonModel
from tests.records import attempt, everything, faults, load, notes

FILES = {
    "cards": "number,detected_at,component,cost,restored_at\nA,2023-05-01,door,10.005,2023-05-03\n"
    "A,2023-05-01,door,10.005,2023-05-03",
    "idle": "number,started_at,finished_at\nA,2023-06-01 10:00,",
    "repairs": "number,kind,started_at,finished_at\nA,depot,2023-03-01,2023-03-05",
    "readings": "number,date,run_km\nA,2023-01-01,0.1\nA,2023-01-01,0",
    "wagons": "number,model,built_on\nA,M,2020-01-01",
    "fault-codes": "code,name\n900,ice",
    "components": "name,name_uk\nroof,дах",
    "models": "model,price\nM,5",
}


def counts(report):
    return report.created, report.updated, report.unchanged


@pytest.mark.parametrize("zone", ["UTC", "Europe/Kyiv"])
def test_files_load_in_any_order_and_a_second_import_changes_nothing(settings, db, zone):
    settings.TIME_ZONE = zone
    load(*FILES.values())
    before = everything()
    for name, content in FILES.items():
        report = attempt(content)
        assert (report.kind.name, counts(report)) == (name, (0, 0, content.count("\n")))
    assert everything() == before


def test_all_faults_come_at_once_and_nothing_is_stored(db):
    load(FILES["wagons"])
    before = everything()
    report = attempt("number,detected_at,component,cost\nA,2023-05-01,door,\n\nB,2023-05-01,,x\nA,2019-01-01,,\nA,,,")
    assert faults(report) == [(4, "number"), (4, "cost"), (5, "detected_at"), (6, "detected_at")]
    assert (counts(report), everything()) == ((0, 0, 0), before)


def test_skipping_stores_the_sound_rows_and_only_their_components(db):
    load(FILES["wagons"])
    report = attempt("number,detected_at,component\nA,2023-05-01,door\nA,2019-01-01,roof", skip_bad_rows=True)
    assert (counts(report), faults(report)) == ((1, 0, 0), [(3, "detected_at")])
    assert list(Component.objects.filter(name__in=["door", "roof"]).values_list("name", flat=True)) == ["door"]
    assert [note.message for note in report.notes] == ["New components: door."]


def test_a_skipped_change_leaves_a_run_that_the_rest_must_agree_with(db):
    load(FILES["wagons"], "number,date,run_km\nA,2023-01-01,10\nA,2023-03-01,30\nA,2023-05-01,50")
    attempt("number,date,run_km\nA,2023-02-01,40\nA,2023-03-01,60", skip_bad_rows=True)
    assert list(Reading.objects.order_by("date").values_list("run_km", flat=True)) == [10, 30, 50]


def test_a_changed_row_updates_and_a_blank_cell_erases_nothing(db):
    load(FILES["wagons"], "number,detected_at,cost,labour_hours,in_repair\nA,2023-05-01,10,3,yes")
    assert counts(attempt("number,detected_at,cost,labour_hours,restoration_hours\nA,2023-05-01,20,,7")) == (0, 1, 0)
    assert FailureCard.objects.values_list("cost", "labour_hours", "restoration_hours", "in_repair").get() == (
        20,
        3,
        7,
        False,
    )


def test_twins_stay_themselves_when_a_file_is_sorted_anew_or_grows(db):
    load(FILES["wagons"], "number,detected_at,cost\nA,2023-05-01,1\nA,2023-05-01,2")
    assert counts(attempt("number,detected_at,cost\nA,2023-05-01,3\nA,2023-05-01,2\nA,2023-05-01,1")) == (1, 0, 2)


def test_a_card_is_known_by_its_number(db):
    load("number,model\nA,M\nB,M", "number,detected_at\nA,2023-05-01")
    heading = "card_no,number,detected_at\n"
    assert counts(attempt(f"{heading}7,A,2023-05-01\n8,A,2023-05-01")) == (1, 1, 0)
    corrected = attempt(f"{heading}7,B,2023-05-01")
    assert (counts(corrected), corrected.changes) == ((0, 1, 0), [Change(2, "number", "A", "B")])
    assert faults(attempt(f"{heading}7,A,2024-02-01")) == [(2, "card_no")]
    assert faults(attempt(f"{heading}9,A,2023-07-01\n9,A,2023-07-02")) == [(3, "card_no")]


def test_a_card_edited_since_its_import_is_named_as_a_likely_duplicate(db):
    content = "number,detected_at\nA,2023-05-01\nA,2023-06-01"
    load(FILES["wagons"], content)
    FailureCard.objects.filter(detected_at__month=6).update(fault_code="102")
    [note] = attempt(content, dry_run=True).notes
    assert (note.code, note.message[-4:]) == ("likely_duplicates", ": 3.")


@pytest.mark.parametrize(("later", "counts_then"), [("2025-01-15", (0, 0, 0)), ("2023-01-05", (0, 1, 0))])
def test_a_card_number_used_again_in_a_later_year_overwrites_nothing(db, later, counts_then):
    load(FILES["wagons"], "card_no,number,detected_at,cost\n1,A,2022-12-28,500")
    assert counts(attempt(f"card_no,number,detected_at,cost\n1,A,{later},900", skip_bad_rows=True)) == counts_then


@pytest.mark.parametrize(
    ("content", "model", "correction"),
    [
        ("number,detected_at,cost\nA,2023-05-01,5", FailureCard, lambda: {"wagon": Wagon.objects.get(number="B")}),
        (
            "number,kind,started_at,cost\nA,depot,2023-03-01,5",
            PlannedRepair,
            lambda: {"started_at": "2023-02-01 12:00Z"},
        ),
        ("number,date,run_km\nA,2023-03-01,5", Reading, lambda: {"date": "2023-04-01"}),
    ],
)
def test_an_old_file_does_not_bring_back_a_record_that_was_corrected(db, content, model, correction):
    load("number,model\nA,M\nB,M", content)
    model.objects.update(**correction())
    report = attempt(content)
    assert (counts(report), report.notes[-1].code, model.objects.count()) == ((0, 0, 1), "likely_duplicates", 1)
    other = attempt(content[:-1] + "4")
    assert (counts(other), "likely_duplicates" in notes(other)) == ((1, 0, 0), True)


def test_a_time_in_the_skipped_spring_hour_is_refused_and_overwrites_nothing(settings, db):
    settings.TIME_ZONE = "Europe/Kyiv"
    load(FILES["wagons"], "number,detected_at,cost\nA,2023-03-26 04:30,1")
    assert "clocks went forward" in attempt("number,detected_at,cost\nA,2023-03-26 03:30,2").errors[0].message
    assert counts(attempt("number,detected_at,cost\nA,2023-03-26 02:30,2\nA,2023-10-29 03:30,2")) == (2, 0, 0)


def test_names_that_only_look_the_same_cannot_both_be_made_but_old_ones_load_back(api):
    latin, cyrillic = "T1", "\N{CYRILLIC CAPITAL LETTER TE}1"
    made = [api.post("/api/v1/wagon-models/", {"model": name, "price": 1}).status_code for name in (latin, cyrillic)]
    assert made == [201, 400]
    old = WagonModel.objects.create(name=cyrillic, price=2)
    assert counts(attempt(f"model,price\n{latin},1\n{cyrillic},2")) == (0, 0, 2)
    assert api.patch(f"/api/v1/wagon-models/{old.pk}/", {"price": 3}).status_code == 200


def test_twin_repairs_load_back_from_their_export(db):
    load(FILES["wagons"], "number,kind,started_at,cost\nA,depot,2023-03-01,1")
    twin = PlannedRepair.objects.get()
    twin.pk, twin.cost = None, 2
    twin.save()
    content = "number,kind,started_at,cost\nA,depot,2023-03-01,2\nA,depot,2023-03-01,1"
    assert counts(attempt(content)) == (0, 0, 2)
    assert faults(attempt(f"{content}\nA,depot,2023-03-01,3")) == [(4, "started_at")]


def test_a_wagons_number_is_read_in_any_digits_and_is_never_a_word_for_no_value(db):
    wide = "".join(chr(0xFF10 + int(digit)) for digit in "50000009")
    assert faults(attempt(f"number,model\n{wide},M\nn/a,M", skip_bad_rows=True)) == [(3, "number")]
    assert Wagon.objects.get().number == "50000009"


def test_a_last_repair_added_to_a_file_that_was_loaded_before_is_checked_and_recorded(db):
    load(FILES["wagons"], "number,detected_at\nA,2023-05-01\nA,2023-06-01")
    content = "number,detected_at,last_repair_on\nA,2023-05-01,{}\nA,2023-06-01,"
    assert faults(attempt(content.format("2023-05-02"))) == [(2, "last_repair_on")]
    assert [counts(attempt(content.format("2022-03-01"))) for _twice in range(2)] == [(0, 1, 1), (0, 0, 2)]
    assert (PlannedRepair.objects.get().started_at.year, FailureCard.objects.count()) == (2022, 2)


def test_a_repeated_row_is_passed_over_but_a_contradiction_is_a_fault(db):
    assert counts(attempt("number,model\nA,M\nA,m")) == (1, 0, 1)
    assert faults(attempt("number,model\nB,M\nB,N")) == [(3, "number")]


def test_the_command_stores_all_files_or_none(db, tmp_path, capsys):
    for name, content in (FILES | {"bad": "number,date,run_km\nA,2023-01-01,-5"}).items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    with pytest.raises(CommandError, match="Nothing was stored"):
        call_command("import", *tmp_path.iterdir())
    assert "bad:2:run_km: This cannot be negative." in capsys.readouterr().err
    call_command("import", *(tmp_path / name for name in FILES), "--dry-run")
    assert not WagonModel.objects.exists()
    call_command("import", *(tmp_path / name for name in FILES))
    assert (Wagon.objects.count(), FailureCard.objects.count()) == (1, 2)


@pytest.mark.parametrize("order", list(itertools.permutations(["", "1000", "2000"])), ids=str)
@pytest.mark.parametrize("dated", ["detected_month", "detected_at"])
def test_a_twin_with_blanks_does_not_take_the_record_of_a_fuller_one(db, order, dated):
    def cards(costs):
        rows = (f"A,2023-02-01,33,{each and 5000},{each}" for each in costs)
        return "\n".join([f"number,{dated},fault_code,run_since_repair_km,cost", *rows])

    load("number,model\nA,M", cards(["1000", "2000", ""]))
    report = attempt(cards(order))
    assert (report.created, report.updated, report.unchanged) == (0, 0, 3)
