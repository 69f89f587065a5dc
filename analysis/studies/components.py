"""How a result names a component: in both languages, since one cached result serves both."""

from dataclasses import dataclass
from typing import Annotated

from django.utils.translation import gettext_lazy as _

from analysis.studies.labels import Label
from fleet.models import Component
from fleet.models.catalogues import component_label


@dataclass(frozen=True)
class OfComponent:
    name: Annotated[str | None, Label(_("Name"))]  # None for the cards that name no component
    name_uk: str | None

    @property
    def label(self) -> str:
        return component_label(self.name, self.name_uk)


def names_of(component: Component | None) -> tuple[str | None, str | None]:
    return (component.name, component.name_uk or None) if component else (None, None)
