"""What a valid record is: the one set of rules behind forms, the API and import.

The range of a single value is its model field's validators. The rules here relate values to each other and to
what is stored. They take a whole batch, so that a file costs a few queries and not a few per row.
"""

from dataclasses import replace

from fleet.batch import Batch, Fault
from fleet.models.runs import RunRecord
from fleet.rules import dates, identity, run_forms, runs


def faults_of(batch: Batch) -> list[Fault]:
    """Apply the rules that follow from the kind's model, and then its own. A value gets its first fault only."""
    kind, has_run = batch.kind, issubclass(batch.kind.model, RunRecord)
    rules = [identity.names_are_free, identity.unique_values_are_free, dates.lie_in_service]
    first: dict[tuple[int, str], Fault] = {}
    for rule in (*rules, *(run_forms.RULES if has_run else ()), *kind.rules):
        for fault in rule(batch):
            first.setdefault((fault.index, fault.field), fault)
    faults = list(first.values())
    if has_run:
        # A record with a wrong date would put the blame for its run on sound ones.
        faulty = {fault.index for fault in faults}
        sound = [index for index in range(batch.size) if index not in faulty]
        faults += [replace(each, index=sound[each.index]) for each in runs.never_fall(batch.take(sound))]
    return faults
