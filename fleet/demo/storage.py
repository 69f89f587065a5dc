"""Putting the simulated fleet into the database, and taking it out."""

from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from fleet import clock, kinds
from fleet.demo import details, remedies, truth
from fleet.demo.counters import CounterSimulation
from fleet.demo.simulation import RETIREMENT_YEARS, Simulation
from fleet.models import Component, Wagon, WagonModel
from fleet.names import components_by_name
from fleet.storing import bulk
from fleet.storing.lock import writing

WAGONS_AT_ONCE = 2000


def is_loaded() -> bool:
    return WagonModel.objects.filter(simulated=True).exists()


def has_real_records() -> bool:
    return WagonModel.objects.filter(simulated=False).exists()


@writing()
def load(
    wagons: int = 1500,
    models: Sequence[truth.TrueModel] = truth.MODELS,
    readings_a_year: float = 4,
    last_day: date | None = None,
    seed: int = 1,
    planted: truth.Planted = truth.NOTHING,
    with_remedies: bool = False,
) -> dict[str, float]:
    """Return, by each wagon's number, the true factor by which its flow differs from its model's all its life."""
    factors = {}
    known = components_by_name()
    components = [known.get(name) or Component.objects.create(name=name) for name in truth.COMPONENT_SHARES]
    last_day = last_day or clock.today() - timedelta(days=1)
    given = (last_day, [each.id for each in components], readings_a_year)
    with_runs, with_counters = Simulation(*given, seed, planted), CounterSimulation(*given, seed + 1, planted)
    of_details = np.random.default_rng(seed).spawn(1)[0]
    remedy = remedies.Remedy(last_day, seed) if with_remedies else None
    for model in models:
        simulation = with_counters if model.has_counters else with_runs
        stored = WagonModel.objects.create(
            name=model.name,
            kind=model.kind,
            price=2_400_000,
            depot_norm_km=truth.DEPOT_NORM_KM,
            overhaul_norm_km=model.overhaul_norm_km,
            simulated=True,
            warranty_months=remedies.WARRANTY_MONTHS,
            service_life_years=RETIREMENT_YEARS,
            **planted.required.get(model.name, {}),
        )
        count = round(wagons * model.share)
        for first in range(0, count, WAGONS_AT_ONCE):
            # No real wagon has such a number, so no real record can land on a simulated wagon.
            numbers = (f"{model.name}-{at + 1:03}" for at in range(first, min(count, first + WAGONS_AT_ONCE)))
            made = [Wagon(number=number, model=stored, **simulation.new_wagon(model)) for number in numbers]
            for wagon in Wagon.objects.bulk_create(made):
                assert wagon.built_on
                factors[wagon.number] = simulation.own_factor(wagon.built_on)
                simulation.add_life(wagon.id, model, wagon.built_on, wagon.retired_on, factors[wagon.number])
            if remedy:
                remedy.treat(made)
            for batch in simulation.take_batches():
                if batch.kind is kinds.CARDS:
                    details.describe_cards(batch, of_details)
                bulk.insert(remedy.thinned(batch) if remedy else batch)
    if remedy:
        remedies.add_claims(last_day)
        details.add_groups(last_day)
        unpriced = Component.objects.filter(name=details.REPLACED_COMPONENT, replacement_cost=None)
        unpriced.update(replacement_cost=details.REPLACEMENT_COST)
    return factors


@writing()
def remove() -> None:
    details.with_simulated_cost().update(replacement_cost=None)
    for kind in reversed(kinds.KINDS):
        kind.model.objects.filter(kind.of_demo()).delete()
