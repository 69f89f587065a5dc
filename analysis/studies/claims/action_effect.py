"""Did a corrective action reduce its faults on the wagons that got it?"""

from collections.abc import Iterator
from dataclasses import astuple, dataclass, field
from datetime import date
from typing import Annotated, Any

import numpy as np
from django.db.models import Max
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.selection import Scale
from analysis.observation.treatment import Treatment, treatment_days, treatment_of
from analysis.stats.effects.effect import Effect, Verdict, treatment_effect
from analysis.stats.estimate import Estimate, Flags
from analysis.studies import cautions, notes
from analysis.studies.causes.weak_spots import fault_codes
from analysis.studies.inputs import SCALE_WORDS, Inputs
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.result import Result, common
from fleet import clock, kinds
from fleet.api.fields import NamedField
from fleet.models import CorrectiveAction
from fleet.names import folded

VERDICT_WORDS = {"better": _("better"), "worse": _("worse"), "undecided": _("undecided")}

notes.declare(
    warnings={
        "no_action": Message(
            _("No corrective action has been done to these wagons. Enter one, with the wagons that got it."),
            asks_for=[kinds.ACTIONS],
        ),
        "not_treated": Message(
            _("No wagon of this selection has been in service since it got this action. Enter the treated wagons."),
            asks_for=[kinds.MODIFICATIONS],
        ),
        "nothing_to_reduce": _(
            "No wagon had these faults without the action, so there is nothing to compare with. Check the action's "
            "fault codes, or start the period earlier."
        ),
        "before_and_after": _(
            "Nearly all wagons were treated at once, so only before and after is left. That cannot rule out a change "
            "of the whole fleet at the same time: in its age, the season, the traffic, or how cards are kept."
        ),
        "no_earlier_record": _(
            "Most treated wagons have no record from before the action in this period, so they are taken to be like "
            "the others. If they have an earlier record, start the period earlier."
        ),
        "differed_before": _(
            "These wagons already differed from the others in this way before the action. The interval also covers "
            "the case that they would have stayed as they were."
        ),
    },
    remarks={
        "changing_factors": _(
            "Some wagons form a group of their own, or have bad spells that pass. The expected failures allow for "
            "that, and the interval is wider for it."
        ),
        "uncompared_service": _(
            "Left out, because no untreated wagon was in service then: %(percent)s percent of the treated wagons' "
            "service."
        ),
        "effect_by_days": _("Too few of these wagons have a known run, so their service is counted in days."),
    },
)


class ActionEffectInputs(Inputs):
    usual_purpose = "all"
    action = NamedField(
        CorrectiveAction, label=_("Action"), default=None, help_text=_("Its name. Leave it out for the one done last.")
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Measured runs often end at a wagon's last card, which would hide the service that passed without one."""
        action = attrs["action"] and attrs["action"].name
        return super().validate(attrs) | {"action": action, "run": attrs["run"] or "estimated"}


@dataclass(frozen=True)
class Period:
    last_day: Annotated[date, Label(_("To"))]
    failures: Annotated[int, Label(_("Failures"))]
    expected: Annotated[float, Label(_("Expected without the action"), decimals=1)]


@dataclass(frozen=True)
class ActionEffect(Result):
    action: Annotated[str | None, Label(_("Action"))] = None
    action_id: Annotated[int | None, Label(_("Action's id"))] = None
    fault_codes: Annotated[str, Label(_("Fault codes"))] = ""
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)] = "undecided"
    ratio: Annotated[Estimate | None, Label(_("Failures with the action, over those without it"))] = None
    controlled: Annotated[bool, Label(_("Compared with untreated wagons"))] = False
    treated_wagons: Annotated[int, Label(_("Treated wagons"))] = 0
    untreated_wagons: Annotated[int, Label(_("Untreated wagons"))] = 0
    first_day: Annotated[date | None, Label(_("From"))] = None
    exposure_unit: Annotated[Scale, Label(_("Unit of service"), words=SCALE_WORDS)] = "km"
    exposure: Annotated[float | None, Label(_("Service since the action"), decimals=0)] = None
    exposure_needed: Annotated[float | None, Label(_("Further service needed for a verdict"), decimals=0)] = None
    failures: Annotated[int | None, Label(_("Failures since the action"))] = None
    expected: Annotated[float | None, Label(_("Expected without the action"), decimals=1)] = None
    failures_saved: Annotated[Estimate | None, Label(_("Failures saved"), decimals=0)] = None
    money_saved: Annotated[Estimate | None, Label(_("Money saved"), Unit.MONEY)] = None
    periods: Annotated[list[Period], Label(_("Periods"))] = field(default_factory=list)


def action_effect(observation: Observation, action: str | None = None) -> ActionEffect:
    actions = CorrectiveAction.objects.all()
    if action:
        found = actions.filter(name=action).first()
    else:
        done = actions.filter(modifications__wagon__model__in=observation.models)
        found = done.annotate(last=Max("modifications__done_on")).order_by("last", "id").last()
    if not found:
        return ActionEffect(**common(observation, [Note("no_action")]))
    named: dict[str, Any] = {"action": found.name, "action_id": found.pk, "fault_codes": ", ".join(found.codes)}
    treatment = treatment_of(
        observation.without_gaps(), treatment_days(observation, found.pk), _of_its_faults(observation, found)
    )
    if not treatment or not treatment.spells.treated.any():
        return ActionEffect(**common(observation, [Note("not_treated")]), **named)
    spells = treatment.spells
    treated = np.unique(spells.unit[spells.treated]).size
    named |= {"treated_wagons": treated, "untreated_wagons": np.unique(spells.unit).size - treated}
    effect = treatment_effect(spells, observation.selection.confidence)
    if not effect:
        return ActionEffect(**common(observation, [Note("nothing_to_reduce")]), **named)

    failures, expected = (spells.by_period(each) for each in (spells.failures * effect.compared, effect.expected))
    periods, days = np.unique(spells.period[effect.compared]), clock.days(treatment.edges)
    exposure, saved = float(spells.exposure @ effect.compared), _saved(effect.ratio, failures.sum(), expected.sum())
    costs = observation.cards.cost[treatment.cards]
    growth = effect.growth if effect.verdict == "undecided" else None
    return ActionEffect(
        **common(observation, [*_notes(observation, treatment, effect), *cautions.gap_notes(observation)]),
        **named,
        verdict=effect.verdict,
        ratio=effect.ratio,
        controlled=effect.controlled,
        first_day=clock.numbered_day(days[periods[0]]),
        exposure_unit=treatment.scale,
        exposure=exposure,
        exposure_needed=growth and exposure * (growth - 1),
        failures=int(failures.sum()),
        expected=float(expected.sum()),
        failures_saved=saved,
        money_saved=None if np.isnan(costs).all() else _times(saved, float(np.nanmean(costs))),
        periods=[
            Period(clock.numbered_day(days[at + 1] - 1), int(failures[at]), float(expected[at])) for at in periods
        ],
    )


def _saved(ratio: Estimate, failures: float, expected: float) -> Estimate:
    """Chance may have moved either count, so the interval covers expected × (1 − r) and failures × (1 / r − 1)."""
    by_expected = _times(ratio.complement(), expected)
    return by_expected.covering(_times(ratio.inverse().complement(), -failures) if failures else None)


def _times(estimate: Estimate, factor: float) -> Estimate:
    value, *bounds = (None if part is None else float(part * factor) for part in astuple(estimate))
    return Estimate(value, *(bounds[::-1] if factor < 0 else bounds))


def _of_its_faults(observation: Observation, action: CorrectiveAction) -> Flags:
    """Return the cards that bear one of the action's codes, in any place; with no codes, those of its component."""
    cards = observation.cards
    if not action.codes:
        return cards.component == action.component_id if action.component_id else np.ones(cards.id.size, bool)
    codes, wanted = fault_codes(observation), set(map(folded, action.codes))
    places = [index for index, name in enumerate(codes[0].names) if folded(name) in wanted]
    return np.asarray(np.isin([each.place for each in codes], places).any(0))


def _notes(observation: Observation, treatment: Treatment, effect: Effect) -> Iterator[Note]:
    if not effect.controlled:
        yield Note("before_and_after")
    spells = treatment.spells
    if np.isin(np.unique(spells.unit[spells.treated]), spells.unit[~spells.treated]).mean() < 0.5:
        yield Note("no_earlier_record")
    if effect.differed_before:
        yield Note("differed_before")
    if not effect.gamma_fits:
        yield Note("changing_factors")
    if percent := round(100 * float(1 - spells.exposure @ effect.compared / (spells.exposure @ spells.treated))):
        yield Note("uncompared_service", {"percent": percent})
    yield from cautions.run_notes(observation) if treatment.scale == "km" else [Note("effect_by_days")]
