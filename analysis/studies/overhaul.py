"""At what age is an overhaul cheapest?"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.segments import renewing
from analysis.stats.estimate import Estimate, Floats, finite, from_log
from analysis.stats.mean_cumulative import MeanCumulative, mean_cumulative
from analysis.stats.overhaul_interval import Band, Costs, cheap_band
from analysis.stats.power_law import LeastSquaresFit, PowerLaw, PowerLawFit, least_squares
from analysis.stats.power_likelihood import NoMaximumError
from analysis.studies import cautions
from analysis.studies.inputs import AgeInputs, Number
from analysis.studies.notes import Note
from analysis.studies.result import Result, common
from fleet import clock

Verdict = Literal["no_data", "no_wear", "no_costs", "not_significant", "extrapolated", "optimum"]
YEAR_DAYS = 365.25
CURVE_POINTS = 200
FARTHEST_DRAWN = 5  # times the largest observed age
LEAST_COST = 1e-6


class OverhaulInputs(AgeInputs):
    usual_purpose = "maintenance"

    overhaul_cost = Number(LEAST_COST, label=_("Cost of an overhaul"))
    failure_cost = Number(LEAST_COST, label=_("Cost of a failure"))
    running_cost = Number(0, label=_("Running cost per unit of age"), default=0.0)


@dataclass(frozen=True)
class Optimum:
    age: Estimate
    unit_cost: float
    limiting_flow: float
    mtbf: float
    band: Band


@dataclass(frozen=True)
class LeastDowntime:
    age: float
    overhaul_hours: float
    mttr_hours: float


@dataclass(frozen=True)
class Norm:
    age: float
    unit_cost: float | None
    saving: float | None
    saving_per_wagon_year: float | None


@dataclass(frozen=True)
class CostPoint:
    age: float
    unit_cost: float | None
    observed_unit_cost: float | None
    mean_failures: float | None
    observed_mean_failures: Estimate | None


@dataclass(frozen=True)
class Overhaul(Result):
    verdict: Verdict
    failures: int
    largest_age: float | None
    power_law: PowerLawFit | None
    least_squares: LeastSquaresFit | None
    overhaul_cost: float | None
    failure_cost: float | None
    running_cost: float
    optimum: Optimum | None
    least_downtime: LeastDowntime | None
    norm: Norm | None
    curve: list[CostPoint]


def overhaul(
    observation: Observation,
    overhaul_cost: float | None = None,
    failure_cost: float | None = None,
    running_cost: float = 0.0,
    at: tuple[float, ...] | None = None,
) -> Overhaul:
    segments, confidence = observation.ages.segments, observation.selection.confidence
    notes = cautions.age_notes(observation) + cautions.sample_notes(segments.failure_age.size)
    notes += [Note("mixed_models")] * (len(observation.models) > 1)
    notes += cautions.coverage_notes(segments.entry, segments.exit)
    try:
        law = PowerLaw(segments) if segments.failure_age.size else None
    except NoMaximumError:
        law = None
        notes.append(Note("no_finite_maximum"))
    fit, observed = law.fit(confidence) if law else None, mean_cumulative(segments)

    repairs = observation.service.columns.repairs
    renewals = renewing(repairs, observation.selection.cycle)
    notes += [Note("one_component")] * bool(observation.selection.component and not overhaul_cost)
    overhaul_cost = overhaul_cost or _known_mean(repairs.cost[renewals])
    failure_cost = failure_cost or observation.known_mean(observation.cards.cost)
    # A mean of 0 is a column of zeros typed for "unknown", and gives no optimum either.
    costs = Costs(overhaul_cost, failure_cost, running_cost) if overhaul_cost and failure_cost else None
    optimum = _optimum(law, fit, costs, confidence) if law and fit and costs else None
    verdict = _verdict(fit, costs, optimum, segments.largest_exit)
    if verdict == "no_costs":
        notes += [Note("no_overhaul_cost")] * (not overhaul_cost) + [Note("no_failure_cost")] * (not failure_cost)
    if law and fit:
        notes += _wear_notes(fit) + cautions.fit_notes(segments, law.b)

    norm = _norm(observation, law, costs, optimum)
    ages = np.array(at) if at else _grid(segments.largest_exit, optimum, norm)
    return Overhaul(
        **common(observation, notes),
        verdict=verdict,
        failures=segments.failure_age.size,
        largest_age=segments.largest_exit or None,
        power_law=fit,
        least_squares=least_squares(observed.ages, observed.means) if (segments.entry == 0).any() else None,
        overhaul_cost=overhaul_cost,
        failure_cost=failure_cost,
        running_cost=running_cost,
        optimum=optimum,
        least_downtime=_least_downtime(observation, law, (repairs.finish - repairs.start)[renewals] / clock.HOUR),
        norm=norm,
        curve=_curve(ages, law, observed, costs, confidence) if law else [],
    )


def _known_mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None


def _shows_wear(b: Estimate) -> bool:
    return (b.lower or 0) > 1


def _optimum(law: PowerLaw, fit: PowerLawFit, costs: Costs, confidence: float) -> Optimum | None:
    if law.b <= 1:
        return None
    log_age = costs.log_optimum(law.log_a, law.b)
    age, failures = math.exp(log_age), costs.failures_at_optimum(law.b)
    bounded = law.likelihood.fisher_age(costs.log_optimum, confidence) if _shows_wear(fit.b) else None
    return Optimum(
        age=bounded or Estimate(age),
        unit_cost=(costs.overhaul + costs.failure * failures) / age + costs.running,
        limiting_flow=law.b * failures / age,
        mtbf=age / failures,
        band=cheap_band(log_age, law.b),
    )


def _verdict(fit: PowerLawFit | None, costs: Costs | None, optimum: Optimum | None, largest_age: float) -> Verdict:
    if fit is None:
        return "no_data"
    if (fit.b.value or 0) <= 1:
        return "no_wear"
    if costs is None or optimum is None:
        return "no_costs"
    if not _shows_wear(fit.b):
        return "not_significant"
    return "extrapolated" if (optimum.age.value or math.inf) > largest_age else "optimum"


def _wear_notes(fit: PowerLawFit) -> list[Note]:
    if fit.b_robust and _shows_wear(fit.b) and not _shows_wear(fit.b_robust):
        return [Note("wear_not_robust", {"lower": round(fit.b_robust.lower or 0, 2)})]
    return []


def _least_downtime(observation: Observation, law: PowerLaw | None, repair_hours: Floats) -> LeastDowntime | None:
    # A repair known only by its day is stored with no length.
    hours = _known_mean(repair_hours[repair_hours > 0])
    mttr = observation.known_mean(observation.cards.restoration_hours)
    if not (law and law.b > 1 and hours and mttr):
        return None
    age = from_log(Costs(hours, mttr).log_optimum(law.log_a, law.b))
    return LeastDowntime(age, hours, mttr) if age else None


def _norm(observation: Observation, law: PowerLaw | None, costs: Costs | None, optimum: Optimum | None) -> Norm | None:
    selection, service = observation.selection, observation.service
    if selection.model is None or selection.scale != "km":
        return None
    [model] = observation.models
    age = model.depot_norm_km if selection.cycle == "planned" else model.overhaul_norm_km
    if not age:
        return None
    ages = np.array([age])
    cost = finite(costs.per_unit(ages, law.mean_failures(ages))[0]) if law and costs else None
    if cost is None or optimum is None:
        return Norm(age, cost, None, None)
    saving, days = max(cost - optimum.unit_cost, 0.0), float(service.days_with_run.sum())
    return Norm(age, cost, saving, saving * float(service.run_km.sum()) / days * YEAR_DAYS if days else None)


def _grid(largest_age: float, optimum: Optimum | None, norm: Norm | None) -> Floats:
    wanted = max(1.6 * ((optimum and optimum.age.value) or 0), 1.1 * (norm.age if norm else 0))
    end = min(max(wanted, largest_age), FARTHEST_DRAWN * largest_age)
    return np.union1d(np.linspace(0, end, CURVE_POINTS + 1)[1:], [largest_age])


def _curve(
    ages: Floats, law: PowerLaw, observed: MeanCumulative, costs: Costs | None, confidence: float
) -> list[CostPoint]:
    fitted, unknown = law.mean_failures(ages), np.full(ages.size, np.nan)
    unit_costs = (costs.per_unit(ages, each) if costs else unknown for each in (fitted, observed.values_at(ages)))
    columns = [list(map(finite, column.tolist())) for column in (*unit_costs, fitted)]
    return list(map(CostPoint, ages.tolist(), *columns, observed.at(ages, confidence)))
