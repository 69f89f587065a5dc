"""The forms of run that one record gives are whole, and agree with each other."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from fleet.batch import Batch, Fault
from fleet.models import Reading
from fleet.models.runs import RUN_FIELDS
from fleet.notation.numbers import number_text

ROUNDING_KM = 2  # each of the figures that are compared may have been rounded to a whole km


def forms_are_whole(batch: Batch) -> Iterator[Fault]:
    pairs = [
        ("loaded_km", "empty_km", _("The loaded run needs the empty run beside it, even if that is 0.")),
        ("empty_km", "loaded_km", _("The empty run needs the loaded run beside it, even if that is 0.")),
        ("remaining_km", "norm_km", _("The run left to the norm needs the norm beside it.")),
    ]
    for given, needed, message in pairs:
        if given in batch.columns:
            for index, (value, other) in enumerate(batch.rows(given, needed)):
                if value is not None and other is None:
                    yield Fault(index, needed, message)


def forms_agree(batch: Batch) -> Iterator[Fault]:
    km = {name: _floats(batch, name) for name in RUN_FIELDS}
    counters = {
        "run_since_repair_km": km["run_since_repair_km"],
        "loaded_km": km["loaded_km"] + km["empty_km"],
        "remaining_km": km["norm_km"] - km["remaining_km"],
    }
    message = _("%(run)s km cannot be left of a norm of %(other)s km.")
    yield from _faults(counters["remaining_km"] < 0, "remaining_km", message, km["remaining_km"], km["norm_km"])

    counter = np.full(batch.size, np.nan)
    message = _(
        "This makes the run since the last planned repair %(run)s km, but another column makes it %(other)s km."
    )
    for name, values in counters.items():
        yield from _faults(abs(values - counter) > ROUNDING_KM, name, message, values, counter)
        counter = np.where(np.isnan(counter), values, counter)

    message = _("%(run)s km since the last overhaul is less than the %(other)s km since the last planned repair.")
    overhaul = km["run_since_overhaul_km"]
    yield from _faults(overhaul + ROUNDING_KM < counter, "run_since_overhaul_km", message, overhaul, counter)

    since_repair = np.fmax(counter, overhaul)
    if (short := km["run_km"] + ROUNDING_KM < since_repair).any():
        short &= ~np.isin(batch["wagon"], _wagons_with_new_meters(batch))
        message = _("%(run)s km since the build is less than the %(other)s km since a repair.")
        yield from _faults(short, "run_km", message, km["run_km"], since_repair)


RULES = (forms_are_whole, forms_agree)


def _floats(batch: Batch, name: str) -> NDArray[np.float64]:
    values = batch.columns.get(name, ())
    return np.array(values, float) if values.count(None) < len(values) else np.full(batch.size, np.nan)


def _wagons_with_new_meters(batch: Batch) -> list[int]:
    """A new meter starts again, so it may show less than a counter does."""
    stored = Reading.objects.filter(wagon_id__in=set(batch["wagon"]), old_meter_km__isnull=False)
    new = (wagon for wagon, old in zip(batch["wagon"], batch.cells("old_meter_km"), strict=True) if old is not None)
    return [*stored.values_list("wagon_id", flat=True), *new]


def _faults(
    faulty: NDArray[np.bool_], field: str, message: str, runs: NDArray[np.float64], others: NDArray[np.float64]
) -> Iterator[Fault]:
    for index in np.flatnonzero(faulty).tolist():
        parts = {"run": number_text(float(runs[index]), 0), "other": number_text(float(others[index]), 0)}
        yield Fault(index, field, message % parts)
