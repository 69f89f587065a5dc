"""The calculators, in the groups of their index. A line here gives one its page, its route and its API schema."""

from django.utils.translation import gettext_lazy as _

from analysis.calculators import (
    availability,
    coefficients,
    counts,
    law,
    life,
    life_test,
    mean_life,
    overhaul_count,
    overhaul_run,
    recurrent,
    renewal,
    replacement,
    sample_size,
    screening,
    system,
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
            life_test.CALCULATOR,
            sample_size.CALCULATOR,
        ),
    ),
    (
        _("Repairs and spares"),
        (
            overhaul_run.CALCULATOR,
            recurrent.CALCULATOR,
            overhaul_count.CALCULATOR,
            replacement.CALCULATOR,
            renewal.CALCULATOR,
        ),
    ),
    (
        _("Availability and design"),
        (
            availability.CALCULATOR,
            coefficients.CALCULATOR,
            system.CALCULATOR,
        ),
    ),
    (
        _("Laws of chance"),
        (
            law.CALCULATOR,
            counts.CALCULATOR,
        ),
    ),
)
CALCULATORS = tuple(calculator for _title, calculators in GROUPS for calculator in calculators)
