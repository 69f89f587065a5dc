from django.urls import path

from analysis.registry import STUDIES
from analysis.views import counted_cards, dashboard, studies, wagon, workbook

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("wagons/<int:pk>/", wagon.wagon_page, name="wagon"),
    path("analysis/cards/", counted_cards.counted_cards, name="counted-cards"),
    *(path(f"analysis/{study.name}/", studies.study_page, {"study": study}, name=study.name) for study in STUDIES),
    *(
        path(
            f"analysis/{study.name}/workbook/", workbook.study_workbook, {"study": study}, name=f"{study.name}-workbook"
        )
        for study in STUDIES
    ),
]
