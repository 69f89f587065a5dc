"""Whether the records can be trusted."""

from django.utils.translation import gettext_lazy as _

from analysis.registry.study import Study
from analysis.studies.data_quality import DataQualityInputs, data_quality

STUDIES = (Study("data-quality", _("Data quality"), DataQualityInputs, data_quality),)
