"""The words for the life laws and for their fitted figures."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _

from analysis.stats.laws.families import LawName
from analysis.studies.labels import Label, Unit

LAW_NAMES: dict[LawName, Any] = {
    "weibull": _("Weibull"),
    "exponential": _("exponential"),
    "lognormal": _("lognormal"),
    "normal": _("normal"),
    "truncated_normal": _("truncated normal"),
    "gamma": _("gamma"),
    "weibull_3": _("three-parameter Weibull"),
    "weibull_mixture": _("Weibull mixture"),
}
LAW_TITLES: dict[LawName, Any] = {
    "weibull": _("Weibull law"),
    "exponential": _("Exponential law"),
    "lognormal": _("Lognormal law"),
    "normal": _("Normal law"),
    "truncated_normal": _("Truncated normal law"),
    "gamma": _("Gamma law"),
    "weibull_3": _("Three-parameter Weibull law"),
    "weibull_mixture": _("Mixture of two Weibull laws"),
}
SHORT_NAMES: dict[str, Any] = {
    "shape": _("shape"),
    "scale": _("scale"),
    "mean": _("mean"),
    "threshold": _("threshold"),
    "share": _("share"),
    "mu": "μ",
    "sigma": "σ",
}
MEAN = Label(_("Mean"), Unit.VALUES)
SHAPE_AND_SCALE = {"shape": Label(_("Shape")), "scale": Label(_("Scale"), Unit.VALUES)}
MU_AND_SIGMA = {"mu": Label(_("Location μ"), Unit.VALUES), "sigma": Label(_("Spread σ"), Unit.VALUES)}
OF_LOGS = _("Of the natural logs of the values.")
PARAMETERS: dict[LawName, dict[str, Label]] = {
    "weibull": {
        "shape": Label(_("Shape")),
        "scale": Label(_("Scale"), Unit.VALUES, meaning=_("About 63 percent of the values lie below it.")),
    },
    "exponential": {"mean": MEAN},
    "lognormal": {"mu": Label(_("Location μ"), meaning=OF_LOGS), "sigma": Label(_("Spread σ"), meaning=OF_LOGS)},
    "normal": MU_AND_SIGMA,
    "truncated_normal": MU_AND_SIGMA,
    "gamma": SHAPE_AND_SCALE,
    "weibull_3": SHAPE_AND_SCALE
    | {"threshold": Label(_("Threshold"), Unit.VALUES, meaning=_("By this law, nothing fails before it."))},
    "weibull_mixture": {
        "share": Label(_("Share of the first part")),
        "shape_1": Label(_("Shape of the first part")),
        "scale_1": Label(_("Scale of the first part"), Unit.VALUES),
        "shape_2": Label(_("Shape of the second part")),
        "scale_2": Label(_("Scale of the second part"), Unit.VALUES),
    },
}


def fit_labels(law: LawName) -> dict[str, Label]:
    """Return the labels of the fields of a `LawFit`."""
    return {
        "parameters": Label(_("Parameters"), parts=PARAMETERS[law]),
        "log_likelihood": Label(_("Log-likelihood"), decimals=2),
        "aicc": Label(_("Criterion AICc"), decimals=1),
        "mean": MEAN,
        "gamma_life": Label(_("γ-percent life"), Unit.VALUES, meaning=_("What γ percent of the values exceed.")),
    }


def by_law(parts: Callable[[LawName], dict[str, Label]] = lambda law: {}) -> dict[LawName, Label]:
    """Return the labels of a dict that holds a value for each law."""
    return {law: Label(title, parts=parts(law)) for law, title in LAW_TITLES.items()}
