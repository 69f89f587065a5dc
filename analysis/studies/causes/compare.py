"""Do models, makers, repair enterprises, build years or seasons differ in their failure flow by more than chance?"""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from django.http import Http404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from analysis.observation.groups import By, Grouped, grouped, season_stays, stays_by
from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.lives.log_rank import LogRank, log_rank
from analysis.stats.samples import Lives
from analysis.stats.verdicts.adjusted_ratio import Contrast, RiskSets
from analysis.stats.verdicts.flow_ratio import exact_p_value, exact_ratio
from analysis.stats.verdicts.holm import holm
from analysis.studies import cautions, notes
from analysis.studies.inputs import AgeInputs, choice
from analysis.studies.notes import Note
from analysis.studies.result import Result, common
from fleet.filters import named_model
from fleet.names import folded

MOST_GROUPS = 60
MOST_SEASON_STAYS = 12_000_000  # 300,000 wagons over ten years
MOST_NAMED = 10
FEW_WAGONS = 5
LEAST_OVERLAP = 0.5
SEASON_NAMES = {"winter": _("winter"), "spring": _("spring"), "summer": _("summer"), "autumn": _("autumn")}

Standing = Literal["worse", "better", "relative", "alike", "unknown"]
Verdict = Literal["differ", "not_proven", "no_data"]

notes.declare(
    warnings={
        "too_few_groups": _(
            "Fewer than two groups were observed, so there is nothing to compare. Enter the wagons' makers and build "
            "dates, the planned repairs' enterprises and the run readings, or widen the selection."
        ),
        "ages_apart": _(
            "These groups were seldom or never observed at the same ages, and in the same model, as the others: "
            "%(groups)s. The comparison holds only for the ages that they share. A longer period may help."
        ),
        "few_wagons": _(
            "Groups of fewer than five wagons: %(groups)s. Their own bad luck or wear cannot be told from the group's."
        ),
        "plain_ratio_misleads": _(
            "The plain ratio of the flows says otherwise. It takes all wagons to be alike and of one age, so the "
            "answer does not rest on it."
        ),
        "repairs_from_cards": _(
            "Most planned repairs have no length, as when they are known from failure cards alone. Repairs after "
            "which the wagon did not fail are then missing, and a good enterprise looks worse than it is. Enter all "
            "planned repairs."
        ),
        "groups_cut": _("Only the %(shown)s most observed of %(count)s groups are compared. Name others under Groups."),
    },
    remarks={"ungrouped_cards": _("Cards left out because their group is not known: %(count)s.")},
)


class UnknownGroup(ValidationError):
    def __init__(self, message: str) -> None:
        super().__init__({"groups": [message]})


class UnknownModel(UnknownGroup, Http404):
    """A page shows it beside its field. Over the API it is a 404, as any unknown model is."""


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


@dataclass(frozen=True)
class Group:
    name: str
    wagons: int
    failures: int
    exposure: float
    flow: Estimate | None
    observed: int | None  # its failures whose age is known
    expected: float | None  # of those, if it were like the others at its ages
    weight: float | None  # the expected count at which a Poisson flow would scatter as this group's does
    adjusted_ratio: Estimate | None  # over the other groups together
    adjusted_p_value: float | None  # with Holm's correction, for more than two groups
    standing: Standing  # relative: it differs from the rest only through the groups on the other side

    @property
    def relative(self) -> float:
        return (self.observed or 0) / self.expected if self.expected else 1


@dataclass(frozen=True)
class Comparison(Result):
    by: By
    verdict: Verdict
    false_alarm_rate: float
    groups: list[Group]
    # For two groups, the first over the second:
    ratio: Estimate | None
    p_value: float | None
    adjusted_ratio: Estimate | None
    adjusted_p_value: float | None
    log_rank: LogRank | None

    def label(self, group: Group) -> str:
        return _label(group.name, self.by)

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
    confidence, found = observation.selection.confidence, grouped(observation, stays_by(observation, by))
    chosen, cut = (_named(groups, found.names, by), []) if groups else _most_observed(found, by)
    contrasts = _contrasts(observation, found, chosen, by, chosen)
    p_values = _corrected(contrasts)
    rows = [_group(found, *each, confidence) for each in zip(chosen, contrasts, p_values, strict=True)]
    if len(rows) > 2:
        rows = _without_reflections(observation, found, dict(zip(chosen, rows, strict=True)), by)
    standings = {row.standing for row in rows} - {"unknown"}
    verdict: Verdict = "no_data" if not standings else "not_proven" if standings == {"alike"} else "differ"

    is_pair = len(rows) == 2
    ratio, p_value = _plain_ratio(rows[0], rows[1], confidence) if is_pair else (None, None)
    said = cautions.age_notes(observation) + cut + _group_notes(rows, contrasts, by)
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


def _label(name: str, by: By) -> str:
    return str(SEASON_NAMES[name]) if by == "season" else name


def _named(text: str, names: list[str], by: By) -> list[int]:
    """The places of the groups in a list. A name may have commas of its own, so the longest that fits is taken."""

    def parts(name: str) -> tuple[str, ...]:
        return tuple(filter(None, map(folded, name.split(","))))

    known = {parts(spelling): place for place, name in enumerate(names) for spelling in (name, _label(name, by))}
    left, longest = parts(text), max(map(len, known), default=0)
    chosen: list[int] = []
    while left:
        length = next((length for length in range(longest, 0, -1) if left[:length] in known), 0)
        if not length:
            listed = [*sorted(_label(name, by) for name in names)[:MOST_NAMED], *["…"] * (len(names) > MOST_NAMED)]
            message = gettext("There is no group “%(name)s” here. The groups are: %(names)s.")
            error = UnknownModel if by == "model" else UnknownGroup
            raise error(message % {"name": left[0], "names": ", ".join(listed) or "—"})
        chosen.append(known[left[:length]])
        left = left[length:]
    if len(set(chosen)) < len(chosen) or not 2 <= len(chosen) <= MOST_GROUPS:
        message = gettext("Name from 2 to %(most)s different groups.") % {"most": MOST_GROUPS}
        raise ValidationError({"groups": [message]})
    return chosen


def _most_observed(found: Grouped, by: By) -> tuple[list[int], list[Note]]:
    observed = np.argsort(-found.exposure, kind="stable")[: np.count_nonzero(found.exposure)].tolist()
    cut = [Note("groups_cut", {"shown": MOST_GROUPS, "count": len(observed)})] if len(observed) > MOST_GROUPS else []
    return sorted(
        observed[:MOST_GROUPS], key=lambda place: place if by == "season" else folded(found.names[place])
    ), cut


def _contrasts(
    observation: Observation, found: Grouped, chosen: list[int], by: By, tested: list[int]
) -> list[Contrast | None]:
    """Each tested group against the other chosen ones, within each model unless models are what is compared."""
    kept = np.isin(found.piece_group, chosen)
    pieces, group = found.pieces.where(kept), found.piece_group[kept]
    model = np.unique(observation.service.columns.wagons.model, return_inverse=True)[1]
    risk_sets = RiskSets(pieces, model[pieces.unit] * (by != "model"))
    return [risk_sets.contrast(group == place, observation.selection.confidence) for place in tested]


def _corrected(contrasts: list[Contrast | None]) -> list[float | None]:
    """Two groups ask one question, not two."""
    plain = [each.p_value for each in contrasts if each]
    corrected = iter(holm(np.array(plain)).tolist() if len(plain) > 2 else plain)
    return [next(corrected) if each else None for each in contrasts]


def _group(found: Grouped, place: int, contrast: Contrast | None, p_value: float | None, confidence: float) -> Group:
    failures, exposure = int(found.failures[place]), float(found.exposure[place])
    flow = failure_flow(failures, exposure, confidence)
    plain = (found.names[place], int(found.wagons[place]), failures, exposure, flow)
    if contrast is None or p_value is None:
        return Group(*plain, None, None, None, None, None, "unknown")
    observed, expected = contrast.observed, contrast.expected
    standing: Standing = "alike" if p_value >= 1 - confidence else "worse" if observed > expected else "better"
    return Group(*plain, observed, expected, expected**2 / contrast.variance, contrast.ratio, p_value, standing)


def _without_reflections(observation: Observation, found: Grouped, rows: dict[int, Group], by: By) -> list[Group]:
    """Beside one bad group all others look good, and beside one good group all look bad.

    So where the groups on one side are the lesser part, those on the other must stand out without them too.
    """
    level, result = (1 - observation.selection.confidence) / len(rows), dict(rows)
    clearest = max(rows, key=lambda place: abs(rows[place].relative - 1) * (rows[place].weight or 0) ** 0.5)
    for side, opposite in (("worse", "better"), ("better", "worse")):
        rest = [place for place, row in rows.items() if row.standing != opposite]
        doubted = [place for place in rest if rows[place].standing == side and place != clearest]
        due = [sum(rows[place].expected or 0 for place in places) for places in (rest, rows)]
        if doubted and len(rest) < len(rows) and 2 * due[0] > due[1]:
            for place, again in zip(doubted, _contrasts(observation, found, rest, by, doubted), strict=True):
                if again and (again.p_value >= level or (again.observed > again.expected) != (side == "worse")):
                    result[place] = replace(rows[place], standing="relative")
    return list(result.values())


def _plain_ratio(first: Group, second: Group, confidence: float) -> tuple[Estimate | None, float | None]:
    if not (first.exposure and second.exposure and first.failures + second.failures):
        return None, None
    given = (first.failures, second.failures, first.exposure / second.exposure)
    return exact_ratio(*given, confidence), exact_p_value(*given)


def _contradicts(first: Group, plain: Estimate | None) -> bool:
    """Whether the first group's standing is not what a plain ratio, clear of 1, would make it."""
    return first.standing != ("worse" if plain and (plain.lower or 0) > 1 else "better")


def _first_lives(found: Grouped, chosen: list[int]) -> LogRank | None:
    """On each cycle's life to its first failure."""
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
    return [Note(code, {"groups": _listed(found)}) for code, found in doubtful.items() if found]


def _listed(rows: list[Group]) -> str:
    return ", ".join([*(row.name for row in rows[:MOST_NAMED]), *["…"] * (len(rows) > MOST_NAMED)])
