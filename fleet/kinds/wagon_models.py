"""Wagon models, with their norms and required indicators."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet import names
from fleet.declaration import AddedByName, Kind, Section, Titles
from fleet.kinds.phrases import MAKER, MODEL
from fleet.models import WagonModel
from fleet.notation.letters import look
from fleet.rules.cautions import required_flow_is_per_km

AS_GENERAL = _("If blank, the general norm holds.")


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
        "warranty_months",
        "warranty_km",
        "depot_norm_months",
        "first_depot_norm_km",
        "first_depot_norm_months",
        "depot_after_overhaul_km",
        "depot_after_overhaul_months",
        "first_overhaul_norm_months",
        "overhaul_norm_months",
    )
    key = ("name",)
    renamed = {"model": "name"}
    read_only = ("simulated",)
    listed = ("model", "kind", "maker", "price", "depot_norm_km", "overhaul_norm_km")
    model_path = "id"
    cautions = (required_flow_is_per_km,)
    tab_order = 52
    hints = {
        "warranty_months": _("From the build. It ends sooner at its run, or at the first planned repair."),
        "first_depot_norm_km": AS_GENERAL,
        "first_depot_norm_months": AS_GENERAL,
        "depot_after_overhaul_km": AS_GENERAL,
        "depot_after_overhaul_months": AS_GENERAL,
        "first_overhaul_norm_months": AS_GENERAL,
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
        "depot_norm_months": ["depot months / norm repair term"],
        "overhaul_norm_months": ["overhaul months / norm repair term"],
        "depot_norm_km": ["depot norm|run / repair", "~norm run / repair"],
        "overhaul_norm_km": ["overhaul norm|run / repair"],
    }

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        depot = ("depot_norm_km", "depot_norm_months", "first_depot_norm_km", "first_depot_norm_months")
        return [
            Section(("model", "kind", "maker", "price", "service_life_years")),
            Section((*depot, "depot_after_overhaul_km", "depot_after_overhaul_months"), _("Depot repairs")),
            Section(("overhaul_norm_km", "overhaul_norm_months", "first_overhaul_norm_months"), _("Overhauls")),
            Section((), _("Requirements")),
        ]

    def find(self, text: str) -> WagonModel:
        return names.find_model(text)

    def match_key(self, values: list[Any]) -> tuple[Any, ...]:
        return (look(values[0]),)

    def shown_text(self, record: Any, column: str) -> str:
        return record.shown_kind if column == "kind" else super().shown_text(record, column)


MODELS = WagonModels()
