from django.urls import path

from analysis.registry.calculators import CALCULATORS
from analysis.views.calculators import calculator_page, index

urlpatterns = [
    path("", index, name="calculators"),
    *(path(f"{each.name}/", calculator_page, {"calculator": each}, name=f"calc-{each.name}") for each in CALCULATORS),
]
