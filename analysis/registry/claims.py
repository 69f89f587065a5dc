"""Who pays for the failures, and whether their remedies work."""

from django.utils.translation import gettext_lazy as _

from analysis.charts.claims import action_effect_charts, warranty_charts
from analysis.registry.study import Study
from analysis.studies.claims.action_effect import ActionEffectInputs, action_effect
from analysis.studies.claims.warranty import WarrantyInputs, warranty

STUDIES = (
    Study("warranty", _("Warranty"), WarrantyInputs, warranty, warranty_charts),
    Study("action-effect", _("Effect of an action"), ActionEffectInputs, action_effect, action_effect_charts),
)
