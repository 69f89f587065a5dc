"""Whether the measured effects of repairs bear out what the classical optimum assumes."""

from dataclasses import replace

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.stats.estimate import normal_quantile
from analysis.stats.policies.overhaul_interval import Costs
from analysis.stats.repairs.likelihood import DEPOT, OVERHAUL, SHAPE, TREND, scaled_age
from analysis.stats.repairs.wear import Law
from analysis.studies import notes
from analysis.studies.notes import Note
from analysis.studies.reliability.overhaul_decision import OverhaulDecision
from analysis.studies.repairs.effects import Measured

# Shares of the age that a repair takes away: an estimate, and its lower bound.
NEARLY_ALL, AT_LEAST = 0.85, 0.7
NEARLY_NONE, SURELY_SOME = 0.15, 0.05
MOST_EXCESS = 0.05  # of the optimum's cost over the least, when each wagon is compared with itself

notes.declare(
    warnings={
        "not_proven.life": _(
            "Age since the build goes on growing through overhauls, so it cannot tell how often to make them. Count "
            "age since overhaul."
        ),
        "not_proven.fit": _("The optimum assumes that failures follow one power law of age, and these do not."),
        "not_proven.unseen": _(
            "The optimum assumes that a repair makes a wagon as new. Too few wagons were observed after one, with "
            "their runs, to show that it does."
        ),
        "not_proven.no_wear": _(
            "The optimum assumes that age alone changes the flow. Compared with themselves, these wagons do not wear "
            "as the law says: older ones may be a worse batch, or more faults may be found than before."
        ),
        "not_proven.overhaul": _(
            "The optimum assumes that an overhaul makes a wagon as new. Here it takes away about %(percent)s percent "
            "of the age, and perhaps only %(least)s."
        ),
        "not_proven.depot": _(
            "The optimum assumes that a depot repair changes nothing. Here it takes away about %(percent)s percent of "
            "the age."
        ),
        "not_proven.planned": _(
            "With age since any planned repair, the optimum assumes that a depot repair makes a wagon as new. Here it "
            "takes away about %(percent)s percent of the age, and perhaps only %(least)s."
        ),
    }
)


def failed_assumption(observation: Observation, decision: OverhaulDecision) -> Note | None:
    """Return the first assumption that fails, for a decision that is firm by its own tests."""
    selection = observation.selection
    if selection.cycle == "life":
        return Note("not_proven", case="life")
    measured = Measured.of(observation)
    renewing = [OVERHAUL] if selection.cycle == "overhaul" else [DEPOT, OVERHAUL]
    if not measured.ids or not measured.repairs_seen(overhaul=renewing[0] == OVERHAUL):
        return Note("not_proven", case="unseen")
    wears = [each.whole for each in measured.effects.components]
    laws = np.array([each.law.parameters for each in wears])
    # Of the flow at the end of a cycle, the share 1 − 1/β lies above the cycle's mean, and is put down to wear.
    weight = np.array([each.size for each in measured.cards]) * np.maximum(1 - 1 / laws[:, SHAPE], 0)
    if not weight.any():
        return Note("not_proven", case="no_wear")
    weight /= weight.sum()

    def mean_effect(kind: int) -> tuple[float, float]:
        """Return it with its lower bound."""
        effect, sd = float(weight @ laws[:, kind]), np.linalg.norm(weight * [each.law.sd(kind) for each in wears])
        return effect, max(effect - normal_quantile(selection.confidence) * float(sd), 0)

    effect, least = mean_effect(DEPOT)
    if DEPOT not in renewing and measured.repairs_seen(overhaul=False) and effect > NEARLY_NONE and least > SURELY_SOME:
        return Note("not_proven", {"percent": round(100 * effect)}, case="depot")
    for kind in renewing:
        effect, least = mean_effect(kind)
        if measured.repairs_seen(overhaul=kind == OVERHAUL) and (effect < NEARLY_ALL or least < AT_LEAST):
            parts = {"percent": round(100 * effect), "least": round(100 * least)}
            return Note("not_proven", parts, case="overhaul" if kind == OVERHAUL else "planned")
    if selection.scale == "km" and _excess(measured, decision, depot_renews=DEPOT in renewing) > MOST_EXCESS:
        return Note("not_proven", case="no_wear")
    return Note("not_proven", case="fit") if "poor_fit" in decision.codes else None


def _excess(measured: Measured, decision: OverhaulDecision, depot_renews: bool) -> float:
    """Fit the textbook's own law within wagons, and return by what share the optimum's cost then exceeds the least."""
    likelihood = replace(
        measured.effects.components[0].whole.likelihood, failures=measured.records.failures, pooling=None
    )
    free = np.isin(np.arange(4), (SHAPE, TREND))
    law = Law.at(likelihood, likelihood.maximum(np.array([2.0, depot_renews, 1, 0]), free), free).parameters
    ages = ((decision.optimum and decision.optimum.age.value) or 1) * np.append(1, np.geomspace(0.2, 5, 81))
    failures = np.exp(law[-1]) * scaled_age(ages) ** law[SHAPE]
    costs = Costs(decision.overhaul_cost or 0, decision.failure_cost or 0).per_unit(ages, failures)
    return float(costs[0] / costs.min()) - 1
