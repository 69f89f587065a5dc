"""Components, which are named in both languages."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet import names
from fleet.declaration import AddedByName, Kind, Titles
from fleet.models import Component
from fleet.notation.letters import look


class Components(Kind):
    name = "components"
    route = "components"
    model = Component
    columns = ("name", "name_uk", "replacement_cost")
    key = ("name",)
    other_names = ("name_uk",)
    tab_order = 71

    added_by_name = AddedByName("components_added", _("New components: %(names)s."), in_one_alphabet=True)
    titles = Titles({"component"}, rank=7)
    phrases = {
        "name_uk": ["ukrainian / name component"],
        "name": ["component / name english", "english / name", "~name"],
    }

    def find(self, text: str) -> Component:
        return names.find_component(text)

    def typed_name(self, record: Any) -> str:
        return str(record)

    def translated_names(self) -> dict[str, str]:
        return {component.name: str(component) for component in Component.objects.all()}

    def match_key(self, values: list[Any]) -> tuple[Any, ...]:
        return (look(values[0]),)


COMPONENTS = Components()
