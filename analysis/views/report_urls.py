from django.urls import path

from analysis.views import card_lists, reports

urlpatterns = [
    path("", reports.reports, name="reports"),
    path("model/", reports.model_report, name="model-report"),
    path("wagon-months/", reports.wagon_months_file, name="wagon-months"),
    path("maker-cards/", card_lists.maker_cards, name="maker-cards"),
    path("misuse-cards/", card_lists.misuse_cards, name="misuse-cards"),
    path("cards/", card_lists.spot_cards, name="spot-cards"),
]
