"""Do models, makers, groups, repair enterprises, build years or seasons differ in failure flow beyond chance?"""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from django.utils.functional import lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from analysis.observation.groups import OTHERS, By, Grouped, group_stays, grouped, season_stays, stays_by
from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate
from analysis.stats.lives.log_rank import LogRank, log_rank
from analysis.stats.samples import Lives
from analysis.stats.verdicts.adjusted_ratio import Contrast
from analysis.stats.verdicts.flow_ratio import exact_p_value, exact_ratio
from analysis.studies import cautions, notes
from analysis.studies.causes.choosing_groups import MOST_NAMED, chosen_groups, group_label, named_groups
from analysis.studies.causes.standings import Group, Standing, standings
from analysis.studies.inputs import AgeInputs, choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note, first_few
from analysis.studies.result import Result, common
from fleet import kinds
from fleet.filters import named_model

MOST_SEASON_STAYS = 12_000_000  # 300,000 wagons over ten years
FEW_WAGONS = 5
LEAST_OVERLAP = 0.5

Verdict = Literal["differ", "not_proven", "no_data"]

notes.declare(
    warnings={
        "too_few_groups": Message(
            _(
                "Fewer than two groups were observed, so there is nothing to compare. Enter the wagons' makers and "
                "build dates, the planned repairs' enterprises and the run readings, or widen the selection."
            ),
            asks_for=[kinds.WAGONS, kinds.REPAIRS],
        ),
        "ages_apart": _(
            "These groups were seldom or never observed at the same ages, and in the same model, as the others: "
            "%(groups)s. The comparison holds only for the ages that they share. A longer period may help."
        ),
        "across_models": _(
            "These groups share no model at the same ages, so they are compared across models. A difference may come "
            "from the model's design or service as much as from the group."
        ),
        "few_wagons": _(
            "Groups of fewer than five wagons: %(groups)s. Their own bad luck or wear cannot be told from the group's."
        ),
        "plain_ratio_misleads": _(
            "The plain ratio of the flows says otherwise. It takes all wagons to be alike and of one age, so the "
            "answer does not rest on it."
        ),
        "repairs_from_cards": Message(
            _(
                "Most planned repairs have no length, as when they are known from failure cards alone. Repairs after "
                "which the wagon did not fail are then missing, and a good enterprise looks worse than it is. Enter "
                "all planned repairs."
            ),
            asks_for=[kinds.REPAIRS],
        ),
    },
    remarks={"ungrouped_cards": _("Cards left out because their group is not known: %(count)s.")},
)


class CompareInputs(AgeInputs):
    at = None  # type: ignore[assignment]
    by = choice(
        _("Compare"),
        "model",
        model=_("models"),
        maker=_("makers"),
        enterprise=_("repair enterprises"),
        build_year=_("build years"),
        season=_("seasons"),
        group=_("own groups"),
        owner=_("owners"),
        home_depot=_("home depots"),
    )
    groups = serializers.CharField(
        label=_("Groups, separated by commas"),
        default=None,
        max_length=4000,
        help_text=_("Two or more names, separated by commas. Leave it out for all."),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Models are compared across the whole fleet, whichever one was chosen."""
        if attrs["by"] == "model" and attrs["model"]:
            named_model(attrs["model"])
            attrs["model"] = None
        return super().validate(attrs)


BY_WORDS = {
    "model": _("models"),
    "maker": _("makers"),
    "enterprise": _("repair enterprises"),
    "build_year": _("build years"),
    "season": _("seasons"),
    "group": _("own groups"),
    "owner": _("owners"),
    "home_depot": _("home depots"),
}
VERDICT_WORDS = {
    "differ": _("they differ"),
    "not_proven": _("no difference is proven"),
    "no_data": _("too little data"),
}
LOG_RANK_LABELS = {
    "observed": Label(_("Observed failures")),
    "expected": Label(_("Expected failures")),
    "statistic": Label(_("Test statistic")),
    "p_value": Label(_("p-value")),
}


@dataclass(frozen=True)
class Comparison(Result):
    by: Annotated[By, Label(_("Compared"), words=BY_WORDS)]
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]
    false_alarm_rate: Annotated[float, Label(_("Rate of false alarms"))]
    groups: Annotated[list[Group], Label(_("Groups"))]
    # For two groups, the first over the second:
    ratio: Annotated[Estimate | None, Label(_("Ratio of flows"))]
    p_value: Annotated[float | None, Label(_("p-value"), Unit.P_VALUE)]
    adjusted_ratio: Annotated[Estimate | None, Label(_("Ratio adjusted for age"))]
    adjusted_p_value: Annotated[float | None, Label(_("p-value adjusted for age"), Unit.P_VALUE)]
    log_rank: Annotated[LogRank | None, Label(_("Log-rank test"), parts=LOG_RANK_LABELS)]

    def label(self, group: Group) -> str:
        return str(group_label(group.name, self.by))

    def standing(self, standing: Standing) -> list[Group]:
        """The farthest from the rest first."""
        found = [group for group in self.groups if group.standing == standing]
        return sorted(found, key=lambda each: each.relative, reverse=standing == "worse")

    @property
    def worse(self) -> list[Group]:
        return self.standing("worse")

    @property
    def better(self) -> list[Group]:
        return self.standing("better")


def compare(observation: Observation, by: By = "model", groups: str | None = None) -> Comparison:
    if by == "season" and season_stays(observation) > MOST_SEASON_STAYS:
        raise ValidationError(
            {"by": [gettext("That is too many wagons and seasons. Choose a model or a shorter period.")]}
        )
    if by == "group" and groups:
        named = named_groups(groups)
        stays = group_stays(observation, [name for name in named if name != OTHERS])
        groups = groups if len(named) > 1 else f"{groups}, {OTHERS}"
    else:
        stays = stays_by(observation, by)
    confidence, found = observation.selection.confidence, grouped(observation, stays)
    chosen, cut = chosen_groups(found, by, groups)
    rows, contrasts = standings(observation, found, chosen, by)
    across_models = by != "model" and not any(contrasts) and len(observation.models) > 1
    if across_models:
        rows, contrasts = standings(observation, found, chosen, "model")
    known = {row.standing for row in rows} - {"unknown"}
    verdict: Verdict = "no_data" if not known else "not_proven" if known == {"alike"} else "differ"
    is_pair = len(rows) == 2
    ratio, p_value = _plain_ratio(rows[0], rows[1], confidence) if is_pair else (None, None)
    said = cautions.age_notes(observation) + cut + _group_notes(rows, contrasts, by)
    if across_models and any(contrasts):
        said.append(Note("across_models"))
    repairs = observation.service.columns.repairs
    if by == "enterprise" and 2 * (repairs.finish == repairs.start).sum() > (repairs.depot | repairs.overhaul).sum():
        said.append(Note("repairs_from_cards"))
    if found.ungrouped_cards:
        said.append(Note("ungrouped_cards", {"count": found.ungrouped_cards}))
    if p_value is not None and p_value < 1 - confidence and _contradicts(rows[0], ratio):
        said.append(Note("plain_ratio_misleads"))
    return Comparison(
        **common(observation, said),
        by=by,
        verdict=verdict,
        false_alarm_rate=round(1 - confidence, 12),
        groups=rows,
        ratio=ratio,
        p_value=p_value,
        adjusted_ratio=rows[0].adjusted_ratio if is_pair else None,
        adjusted_p_value=rows[0].adjusted_p_value if is_pair else None,
        log_rank=_first_lives(found, chosen) if is_pair else None,
    )


def _plain_ratio(first: Group, second: Group, confidence: float) -> tuple[Estimate | None, float | None]:
    if not (first.exposure and second.exposure and first.failures + second.failures):
        return None, None
    given = (first.failures, second.failures, first.exposure / second.exposure)
    return exact_ratio(*given, confidence), exact_p_value(*given)


def _contradicts(first: Group, plain: Estimate | None) -> bool:
    """Tell whether the first group's standing contradicts a plain ratio that is clear of 1."""
    return first.standing != ("worse" if plain and (plain.lower or 0) > 1 else "better")


def _first_lives(found: Grouped, chosen: list[int]) -> LogRank | None:
    """Run the log-rank test on each cycle's life to its first failure."""
    pieces, segment = found.pieces, found.piece_segment
    ends = np.full(segment.max(initial=-1) + 1, np.inf)
    np.minimum.at(ends, segment[pieces.failure_segment], pieces.failure_age)
    end = ends[segment]
    kept = (pieces.entry < end) & np.isin(found.piece_group, chosen)
    lives = Lives(np.minimum(pieces.exit, end), end <= pieces.exit, pieces.entry).where(kept)
    return log_rank(lives, found.piece_group[kept] == chosen[0])


def _group_notes(rows: list[Group], contrasts: list[Contrast | None], by: By) -> list[Note]:
    if sum(row.exposure > 0 for row in rows) < 2:
        return [Note("too_few_groups")]
    if not any(row.failures for row in rows):
        return [Note("no_failures")]
    pairs = zip(rows, contrasts, strict=True)
    doubtful = {
        "ages_apart": [row for row, each in pairs if row.failures and (not each or each.overlap < LEAST_OVERLAP)],
        "few_wagons": [row for row in rows if row.wagons < FEW_WAGONS and by != "season"],
    }
    names = {code: [group_label(row.name, by) for row in found] for code, found in doubtful.items() if found}
    # Lazily, since the seasons' names follow the reader's language.
    return [Note(code, {"groups": lazy(first_few, str)(each, MOST_NAMED)}) for code, each in names.items()]
