"""What a valid record is: the one set of rules behind forms, the API and import.

The range of a single value is its model field's validators. The rules here relate values to each other and to
what is stored. They take a whole batch, so that a file costs a few queries and not a few per row.
"""

from collections.abc import Callable, Iterator

from fleet import kinds
from fleet.batch import Batch, Fault
from fleet.rules import cards, dates, identity, runs

Rule = Callable[[Batch], Iterator[Fault]]

RULES: dict[kinds.Kind, list[Rule]] = {
    kinds.MODELS: [identity.names_are_free],
    kinds.COMPONENTS: [identity.names_are_free],
    kinds.FAULT_CODES: [identity.identifiers_are_free],
    kinds.WAGONS: [
        identity.identifiers_are_free,
        identity.check_digits_hold,
        identity.simulated_stay_apart,
        dates.service_is_in_order,
        dates.service_covers_records,
    ],
    kinds.READINGS: [dates.lie_in_service],
    kinds.REPAIRS: [dates.lie_in_service, dates.stops_end_after_start],
    kinds.IDLE: [dates.lie_in_service, dates.stops_end_after_start],
    kinds.CARDS: [
        identity.identifiers_are_free,
        dates.lie_in_service,
        cards.restoration_is_consistent,
        cards.model_is_the_wagons,
        cards.last_repair_is_earlier,
    ],
}


def faults_of(batch: Batch) -> list[Fault]:
    """At most one fault for each value: the first that is found."""
    first: dict[tuple[int, str], Fault] = {}
    for rule in RULES[batch.kind]:
        for fault in rule(batch):
            first.setdefault((fault.place, fault.field), fault)
    faults = list(first.values())
    if batch.kind in kinds.RUN_RECORDS:
        # A record with a wrong date would put the blame for its run on sound ones.
        faulty = {fault.place for fault in faults}
        sound = [place for place in range(batch.size) if place not in faulty]
        faults += [Fault(sound[each.place], each.field, each.message) for each in runs.never_fall(batch.take(sound))]
    return faults
