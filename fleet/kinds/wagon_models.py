"""Wagon models, with their norms and required indicators."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet import names
from fleet.declaration import AddedByName, Kind, Titles
from fleet.kinds.phrases import MAKER, MODEL
from fleet.models import WagonModel
from fleet.notation.letters import look
from fleet.rules.cautions import required_flow_is_per_km


class WagonModels(Kind):
    name = "models"
    route = "wagon-models"
    model = WagonModel
    columns = (
        "model",
        "kind",
        "maker",
        "price",
        "service_life_years",
        "depot_norm_km",
        "overhaul_norm_km",
        "required_flow_per_km",
        "required_mtbf_km",
        "required_k_g",
        "required_k_tv",
        "required_gamma_life_km",
        "required_gamma",
    )
    key = ("name",)
    renamed = {"model": "name"}
    read_only = ("simulated",)
    listed = ("model", "kind", "maker", "price", "depot_norm_km", "overhaul_norm_km")
    model_path = "id"
    cautions = (required_flow_is_per_km,)
    tab_order = 70
    hints = {
        "required_flow_per_km": _("2 failures per 100,000 km is 0.00002."),
        "required_k_g": _("Availability, such as 0.98."),
        "required_k_tv": _("Technical utilisation, such as 0.95."),
        "required_gamma_life_km": _("The run that γ percent of wagons must pass without a failure."),
        "required_gamma": _("If blank, 90."),
    }

    added_by_name = AddedByName(
        "models_added",
        _("New wagon models: %(names)s."),
        _("There is no wagon model “%(name)s”. An engineer can add it."),
    )
    titles = Titles({"model"}, rank=6)
    phrases = {
        "model": [*MODEL, "~name"],
        "kind": ["kind / wagon"],
        "maker": MAKER,
        "price": ["price / wagon build cost", "cost wagon / build"],
        "service_life_years": ["term / operation norm wagon"],
        "depot_norm_km": ["depot norm|run / repair", "~norm run / repair"],
        "overhaul_norm_km": ["overhaul norm|run / repair"],
    }

    def find(self, text: str) -> WagonModel:
        return names.find_model(text)

    def match_key(self, values: list[Any]) -> tuple[Any, ...]:
        return (look(values[0]),)

    def shown_text(self, record: Any, column: str) -> str:
        return record.shown_kind if column == "kind" else super().shown_text(record, column)


MODELS = WagonModels()
