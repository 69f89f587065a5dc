"""How well each fitted law agrees with the lives."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from analysis.stats.laws.chi_square import ChiSquare, chi_square
from analysis.stats.laws.families import MORE_LAWS, LawName
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.known_shape import fit_known_shape
from analysis.stats.laws.kolmogorov import bootstrap_p, distance
from analysis.stats.lives.kaplan_meier import KaplanMeier
from analysis.stats.samples import Lives
from analysis.studies.labels import Label
from analysis.studies.notes import Note, declare

# The bootstrap fits a law up to 99 times, so it is run unasked only on small samples, where χ² says least.
MOST_LIVES_UNASKED, MOST_LIVES = 200, 20_000
POOR_P, NOTABLE_MISPLACED = 0.01, 0.05

declare(
    warnings={
        "poor_fit.best": _(
            "Even the best of these laws fits badly: it departs from the records more than chance explains. Rely on "
            "the observed curve, not on a law's figures."
        ),
        "poor_fit.shown": _(
            "This law fits badly: it departs from the records more than chance explains. Another in the table fits "
            "better."
        ),
    },
    remarks={"too_many_to_simulate": _("Kolmogorov's p is not simulated for more than %(limit)s lives.")},
)


CHI_SQUARE_LABELS = {
    "statistic": Label(_("Test statistic")),
    "degrees": Label(_("Degrees of freedom")),
    "p_value": Label(_("p-value")),
    "misplaced": Label(_("Share of failures off the law")),
}


@dataclass(frozen=True)
class Goodness:
    chi_square: Annotated[ChiSquare | None, Label(_("Pearson's χ²"), parts=CHI_SQUARE_LABELS)]
    kolmogorov_d: Annotated[float, Label(_("Kolmogorov's D"), digits=2)]
    kolmogorov_p: Annotated[float | None, Label(_("p-value of Kolmogorov's D"))]

    @property
    def is_poor(self) -> bool:
        """In a large sample a trifle is significant, so χ² must find the departure large too."""
        test = self.chi_square
        if test and test.misplaced <= NOTABLE_MISPLACED:
            return False
        return min(test.p_value if test else 1, self.kolmogorov_p or 1) <= POOR_P


def goodness_of(
    fits: dict[LawName, Fitted],
    lives: Lives,
    observed: KaplanMeier,
    best: LawName | None,
    shown: LawName | None,
    all_simulated: bool,
    shape: float | None,
) -> tuple[dict[LawName, Goodness], list[Note]]:
    """Kolmogorov's p is not simulated for inspection data, whose schedule is unknown, nor for the slower laws."""
    size, notes = lives.age.size, []
    simulated = (
        fits.keys() if all_simulated and size <= MOST_LIVES else {best, shown} if size <= MOST_LIVES_UNASKED else ()
    )
    simulated = set() if lives.is_inspected else set(simulated) - MORE_LAWS.keys()
    refits = {"weibull": partial(fit_known_shape, shape=shape)} if shape else {}
    found = {
        name: Goodness(
            chi_square(fitted, lives),
            distance(fitted.law, lives, observed),
            bootstrap_p(fitted.law, lives, refits.get(name)) if name in simulated else None,
        )
        for name, fitted in fits.items()
    }
    if best and found[best].is_poor:
        notes.append(Note("poor_fit", case="best"))
    elif best and shown and found[shown].is_poor:
        notes.append(Note("poor_fit", case="shown"))
    if all_simulated and size > MOST_LIVES:
        notes.append(Note("too_many_to_simulate", {"limit": MOST_LIVES}))
    return found, notes
