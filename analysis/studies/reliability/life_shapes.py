"""What the form of a sample's probability plot says: a bend, and whether a threshold or a mixture explains it."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from django.utils.translation import gettext_lazy as _

from analysis.rounding import percent
from analysis.stats.laws.bend import Bend
from analysis.stats.laws.chi_square import chi_square
from analysis.stats.laws.families import LawName, ThresholdWeibull, WeibullMixture
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.fitting import best_law
from analysis.stats.laws.more_laws import clear_winner, contenders, proves_threshold, sudden_threshold
from analysis.stats.samples import Lives
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note, declare
from analysis.studies.reliability.law_labels import LAW_TITLES
from analysis.studies.reliability.life_goodness import Goodness

LEAST_SHARE = 0.05  # a smaller part of a mixture is a few odd records, and no group of units
APART = 1.5  # the ratio of the parts' median lives from which one of them is called early
NEAR = 0.12  # how far a share may lie from the fraction that names it, as a part of the smaller side
FRACTIONS = {
    1 / 10: _("a tenth"),
    1 / 5: _("a fifth"),
    1 / 4: _("a quarter"),
    1 / 3: _("a third"),
    1 / 2: _("half"),
    2 / 3: _("two thirds"),
    3 / 4: _("three quarters"),
}

declare(
    warnings={
        "mixed_modes": _(
            "The points bend on Weibull paper: the shape is %(before)s up to about %(age)s, and %(after)s from there. "
            "Mixed modes of failure do this, and no single law describes them. Fit each mode or component on its own."
        ),
        "mixed_modes.mixture": _(
            "No single law describes these lives, so its figures may mislead. A mixture of two Weibull laws fits much "
            "better."
        ),
        "threshold": _("A law with no threshold misjudges the early failures. The modes of failure need not be mixed."),
        "threshold_unproven": _(
            "These records do not prove a failure-free period, so do not rely on the threshold of the three-parameter "
            "Weibull law. Lives that can end at any age, such as lognormal ones, often give it a threshold too."
        ),
    },
    remarks={
        "mixed_modes.fitted": _(
            "A mixture describes two groups of units. Look for what sets the weaker group apart: a batch, a maker or a "
            "mode of failure."
        ),
        "threshold.fitted": _(
            "A threshold is an estimate from the earliest failures, and no guarantee that nothing fails before it."
        ),
    },
)


@dataclass(frozen=True)
class Explanation:
    """Why no usual law describes the sample."""

    cause: Annotated[
        Literal["threshold", "mixture"], Label(_("Cause"), words={"threshold": _("threshold"), "mixture": _("mixture")})
    ]
    law: Annotated[LawName | None, Label(_("Law"), words=LAW_TITLES)]  # None for a threshold that has no fit
    age: Annotated[float, Label(_("Threshold, or median life of the first part"), Unit.VALUES)]
    share: Annotated[float | None, Label(_("Share of the first part"))] = None
    later_age: Annotated[float | None, Label(_("Median life of the second part"), Unit.VALUES)] = None

    @property
    def has_early_part(self) -> bool:
        return self.later_age is not None and self.later_age > APART * self.age

    @property
    def percent_text(self) -> str:
        return percent(float(f"{self.share or 0:.2g}"))

    @property
    def fraction(self) -> Any:
        """The words for a simple fraction near the share, or an empty text."""
        share = self.share or 0
        nearest = min(FRACTIONS, key=lambda each: abs(each - share))
        return FRACTIONS[nearest] if abs(nearest - share) <= NEAR * min(nearest, 1 - nearest) else ""


def explain(lives: Lives, fits: dict[LawName, Fitted], bent: Bend | None) -> Explanation | None:
    """A law explains the sample if it clearly beats all simpler ones, or ranks first on a bend, and fits well.

    With no bend, a threshold needs a wider margin. Neither part of a mixture may be tiny.
    """
    if bent and (age := sudden_threshold(lives, fits)):
        return Explanation("threshold", None, age)
    name = clear_winner(fits) or (best_law(contenders(fits), lives.age.size) if bent else None)
    if not name:
        return None
    match fits[name].law:
        case ThresholdWeibull(threshold=threshold) if bent or proves_threshold(fits):
            found = Explanation("threshold", name, threshold)
        case WeibullMixture(share=share, parts=(first, second)) if min(share, 1 - share) >= LEAST_SHARE:
            (early, share), (late, _rest) = sorted([(first.gamma_life(50), share), (second.gamma_life(50), 1 - share)])
            found = Explanation("mixture", name, early, share, late)
        case _:
            return None
    return None if Goodness(chi_square(fits[name], lives), 0, None).is_poor else found


def shape_notes(bent: Bend | None, explanation: Explanation | None, shown: LawName | None) -> list[Note]:
    """The figures of an explanation stand in the answer, so its note says only what follows from it."""
    if explanation:
        code = "threshold" if explanation.cause == "threshold" else "mixed_modes"
        if shown and explanation.law == shown:
            return [Note(code, case="fitted")]
        return [Note(code, case="mixture" if explanation.cause == "mixture" else "")]
    return (
        [Note("mixed_modes", _rounded(before=bent.shape_before, age=bent.age, after=bent.shape_after))] if bent else []
    )


def _rounded(**parts: float) -> dict[str, float]:
    return {name: float(f"{part:.2g}") for name, part in parts.items()}
