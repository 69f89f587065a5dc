"""The cheapest interval between overhauls for some segments, whether they come from the records or were pasted in."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.stats.estimate import Estimate, Floats, finite, from_log
from analysis.stats.flows.departure import departure
from analysis.stats.flows.mean_cumulative import MeanCumulative, mean_cumulative
from analysis.stats.flows.pace import age_margin
from analysis.stats.flows.power_law import LeastSquaresFit, PowerLaw, PowerLawFit, least_squares
from analysis.stats.policies.overhaul_interval import Band, Costs, cheap_band, excess_cost
from analysis.stats.power_likelihood import NoMaximumError
from analysis.stats.samples import Segments
from analysis.studies import cautions
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note, declare
from analysis.studies.result import Noted

Verdict = Literal["no_data", "no_wear", "no_costs", "not_significant", "extrapolated", "optimum"]
CURVE_POINTS = 200
FARTHEST_DRAWN = 5  # times the largest observed age
FAR_NORM = 1.25  # times the largest observed age; a norm that is kept lies a little past it
LEAST_COST = 1e-6
COST_FACTORS = (0.5, 0.8, 1.25, 2.0)

declare(
    warnings={
        "wear_not_robust": _(
            "Once differences between wagons are allowed for, B may be as low as %(lower)s, so wear is not proven. "
            "Do not change the norm on this evidence alone."
        ),
        "rough_optimum": _(
            "With under %(least)s failures, wear that looks proven is often overstated, and the optimum's interval is "
            "too narrow. Take the figure as a first guess, not as a norm."
        ),
        "norm_past_records": _(
            "The norm lies far past the largest observed age, so its cost, and the saving against it, rest on the law "
            "alone."
        ),
    }
)


BAND_LABELS = {"lower": Label(_("From the age of"), Unit.AGE), "upper": Label(_("To the age of"), Unit.AGE)}


@dataclass(frozen=True)
class Optimum:
    age: Annotated[Estimate, Label(_("Age"), Unit.AGE)]
    # Allowing for wagons that differ.
    age_robust: Annotated[Estimate | None, Label(_("Age, allowing for wagons that differ"), Unit.AGE)]
    unit_cost: Annotated[float, Label(_("Unit cost"), Unit.UNIT_COST)]
    limiting_flow: Annotated[
        float,
        Label(
            _("Limiting flow"), Unit.FLOW, symbol="ω(T*)", meaning=_("Do not extend the service of a wagon past it.")
        ),
    ]
    mtbf: Annotated[float, Label(_("MTBF"), Unit.AGE)]
    band: Annotated[Band, Label(_("Within five percent of the least cost"), parts=BAND_LABELS)]


@dataclass(frozen=True)
class CostChange:
    """Where the optimum would be, were one of the costs so many times what was taken."""

    factor: Annotated[float, Label(_("Cost multiplied by"))]
    by_overhaul_cost: Annotated[float | None, Label(_("Optimum if it is the overhaul's cost"), Unit.AGE, digits=2)]
    by_failure_cost: Annotated[float | None, Label(_("Optimum if it is the failure's cost"), Unit.AGE, digits=2)]
    # The most, as a share, that keeping to T* would then add to the least cost.
    excess: Annotated[float, Label(_("Share lost by keeping to the present optimum"), Unit.SHARE)]


@dataclass(frozen=True)
class LeastDowntime:
    age: Annotated[float, Label(_("Age"), Unit.AGE, meaning=_("It gives the greatest K_TV."))]
    overhaul_hours: Annotated[float, Label(_("Length of an overhaul"), Unit.HOURS)]
    mttr_hours: Annotated[float, Label(_("Mean restoration time"), Unit.HOURS)]


@dataclass(frozen=True)
class Norm:
    age: Annotated[float, Label(_("Age"), Unit.AGE)]
    unit_cost: Annotated[float | None, Label(_("Unit cost"), Unit.UNIT_COST)]
    saving: Annotated[float | None, Label(_("Saving at the optimum"), Unit.UNIT_COST)]
    saving_per_wagon_year: Annotated[float | None, Label(_("Saving per wagon-year"), Unit.MONEY)]


@dataclass(frozen=True)
class CostPoint:
    age: Annotated[float, Label(_("Age"), Unit.AGE)]
    unit_cost: Annotated[float | None, Label(_("Unit cost"), Unit.UNIT_COST)]
    observed_unit_cost: Annotated[float | None, Label(_("Unit cost by the observed failures"), Unit.UNIT_COST)]
    mean_failures: Annotated[float | None, Label(_("Mean failures per wagon"))]
    observed_mean_failures: Annotated[Estimate | None, Label(_("Observed failures per wagon"))]


VERDICT_WORDS = {
    "no_data": _("too little data"),
    "no_wear": _("no wear: an overhaul on run does not pay"),
    "no_costs": _("costs are not known"),
    "not_significant": _("wear is not proven"),
    "extrapolated": _("the optimum lies past the observed ages"),
    "optimum": _("optimum"),
}
POWER_LAW_LABELS = {
    "a": Label(_("Coefficient A")),
    "b": Label(_("Exponent B"), meaning=_("Above 1, failures come more often with age.")),
    "b_robust": Label(_("Exponent B, allowing for wagons that differ")),
}
LEAST_SQUARES_LABELS = {
    "a": Label(_("Coefficient A")),
    "b": Label(_("Exponent B")),
    "log_a_variance": Label(_("Variance of ln A"), digits=2),
    "b_variance": Label(_("Variance of B"), digits=2),
}


@dataclass(frozen=True)
class OverhaulDecision(Noted):
    confidence: Annotated[float, Label(_("Confidence"))]
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]
    failures: Annotated[int, Label(_("Failures"))]
    largest_age: Annotated[float | None, Label(_("Largest observed age"), Unit.AGE)]
    power_law: Annotated[PowerLawFit | None, Label(_("Power law n(T) = A·T^B"), parts=POWER_LAW_LABELS)]
    least_squares: Annotated[LeastSquaresFit | None, Label(_("Least squares"), parts=LEAST_SQUARES_LABELS)]
    overhaul_cost: Annotated[float | None, Label(_("Cost of an overhaul"), Unit.MONEY, symbol="C_0")]
    failure_cost: Annotated[float | None, Label(_("Cost of a failure"), Unit.MONEY, symbol="C_B")]
    running_cost: Annotated[float, Label(_("Running cost"), Unit.UNIT_COST)]
    optimum: Annotated[Optimum | None, Label(_("Optimum"))]
    cost_changes: Annotated[list[CostChange], Label(_("If costs change"))]
    least_downtime: Annotated[LeastDowntime | None, Label(_("Least downtime"))]
    norm: Annotated[Norm | None, Label(_("By the norm"))]
    curve: Annotated[list[CostPoint], Label(_("Curve"))]

    @property
    def is_small(self) -> bool:
        return self.failures < cautions.ENOUGH_FAILURES

    @property
    def is_firm(self) -> bool:
        """Whether a norm can rest on the optimum."""
        return self.verdict == "optimum" and not self.codes & {
            "rough_optimum",
            "wear_not_robust",
            "one_component",
            "unaged_run",
        }


def decide(
    segments: Segments,
    confidence: float,
    overhaul_cost: float | None = None,
    failure_cost: float | None = None,
    running_cost: float = 0.0,
    at: tuple[float, ...] | None = None,
    *,
    hours: Costs | None = None,
    norm_age: float | None = None,
    yearly_age: float | None = None,
    run_error: float = 0.0,
) -> OverhaulDecision:
    """`hours` are the downtimes of an overhaul and of a failure, and `yearly_age` is how much a unit ages in a year."""
    notes = cautions.coverage_notes(segments.entry, segments.exit)
    try:
        law = PowerLaw(segments) if segments.failure_age.size else None
    except NoMaximumError:
        law = None
        notes.append(Note("no_finite_maximum"))
    fit, observed = law.fit(confidence, run_error) if law else None, mean_cumulative(segments)

    # A mean of 0 is a column of zeros typed for "unknown", and gives no optimum either.
    costs = Costs(overhaul_cost, failure_cost, running_cost) if overhaul_cost and failure_cost else None
    optimum = _optimum(law, fit, costs, confidence) if law and fit and costs else None
    if optimum and run_error:
        margin = age_margin(run_error, confidence)
        robust = optimum.age_robust and optimum.age_robust.widened(margin)
        optimum = replace(optimum, age=optimum.age.widened(margin), age_robust=robust)
    verdict = _verdict(fit, costs, optimum, segments.largest_exit)
    if verdict == "no_costs":
        notes += missing_cost_notes(overhaul_cost, failure_cost)
    if law and fit:
        notes += _law_notes(segments, law, fit)

    if optimum and optimum.age.lower and segments.failure_age.size < cautions.ENOUGH_FAILURES:
        notes.append(Note("rough_optimum", {"least": cautions.ENOUGH_FAILURES}))

    norm = _norm(norm_age, yearly_age, law, costs, optimum) if norm_age else None
    if norm and norm.unit_cost and norm.age > FAR_NORM * segments.largest_exit:
        notes.append(Note("norm_past_records"))
    ages = np.array(at) if at else _grid(segments.largest_exit, optimum, norm)
    return OverhaulDecision(
        notes=notes,
        confidence=confidence,
        verdict=verdict,
        failures=segments.failure_age.size,
        largest_age=segments.largest_exit or None,
        power_law=fit,
        least_squares=least_squares(observed.ages, observed.means) if (segments.entry == 0).any() else None,
        overhaul_cost=overhaul_cost,
        failure_cost=failure_cost,
        running_cost=running_cost,
        optimum=optimum,
        cost_changes=[_changed(law, costs, factor) for factor in COST_FACTORS] if law and costs and optimum else [],
        least_downtime=_least_downtime(law, hours) if law and hours else None,
        norm=norm,
        curve=_curve(ages, law, observed, costs, confidence) if law else [],
    )


def missing_cost_notes(overhaul_cost: float | None, failure_cost: float | None) -> list[Note]:
    costs = {"no_overhaul_cost": overhaul_cost, "no_failure_cost": failure_cost}
    return [Note(code) for code, cost in costs.items() if not cost]


def _shows_wear(b: Estimate) -> bool:
    return (b.lower or 0) > 1


def _optimum(law: PowerLaw, fit: PowerLawFit, costs: Costs, confidence: float) -> Optimum | None:
    if law.b <= 1:
        return None
    log_age = costs.log_optimum(law.log_a, law.b)
    age, failures = math.exp(log_age), costs.failures_at_optimum(law.b)
    bounded = law.likelihood.fisher_age(costs.log_optimum, confidence) if _shows_wear(fit.b) else None
    robust = bounded and fit.b_robust and _shows_wear(fit.b_robust)
    return Optimum(
        age=bounded or Estimate(age),
        age_robust=law.robust_age(costs.log_optimum, confidence) if robust else None,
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


def _law_notes(segments: Segments, law: PowerLaw, fit: PowerLawFit) -> list[Note]:
    notes = [Note("poor_fit", {"percent": round(100 * gap)})] if (gap := departure(segments, law.b)) else []
    if fit.b_robust and _shows_wear(fit.b) and not _shows_wear(fit.b_robust):
        notes.append(Note("wear_not_robust", {"lower": round(fit.b_robust.lower or 0, 2)}))
    return notes


def _changed(law: PowerLaw, costs: Costs, factor: float) -> CostChange:
    changed = replace(costs, overhaul=costs.overhaul * factor), replace(costs, failure=costs.failure * factor)
    by_overhaul, by_failure = (from_log(each.log_optimum(law.log_a, law.b)) for each in changed)
    shift = math.log(factor) / law.b
    return CostChange(factor, by_overhaul, by_failure, max(excess_cost(shift, law.b), excess_cost(-shift, law.b)))


def _least_downtime(law: PowerLaw, hours: Costs) -> LeastDowntime | None:
    age = from_log(hours.log_optimum(law.log_a, law.b)) if law.b > 1 else None
    return LeastDowntime(age, hours.overhaul, hours.failure) if age else None


def _norm(
    age: float, yearly_age: float | None, law: PowerLaw | None, costs: Costs | None, optimum: Optimum | None
) -> Norm:
    ages = np.array([age])
    cost = finite(costs.per_unit(ages, law.mean_failures(ages))[0]) if law and costs else None
    if cost is None or optimum is None:
        return Norm(age, cost, None, None)
    saving = max(cost - optimum.unit_cost, 0.0)
    return Norm(age, cost, saving, None if yearly_age is None else saving * yearly_age)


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
