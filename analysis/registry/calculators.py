"""The calculators, in the groups of their index. A line here gives one its page, its route and its API schema."""

from django.utils.translation import gettext_lazy as _

from analysis.calculators import (
    availability,
    life,
    mean_life,
    overhaul_count,
    recurrent,
    renewal,
    screening,
    zero_failure,
)

GROUPS = (
    (
        _("Tests and samples"),
        (
            life.CALCULATOR,
            screening.CALCULATOR,
            mean_life.CALCULATOR,
            zero_failure.CALCULATOR,
        ),
    ),
    (
        _("Repairs and spares"),
        (
            recurrent.CALCULATOR,
            overhaul_count.CALCULATOR,
            renewal.CALCULATOR,
        ),
    ),
    (
        _("Availability and design"),
        (availability.CALCULATOR,),
    ),
)
CALCULATORS = tuple(calculator for _title, calculators in GROUPS for calculator in calculators)
