from django.urls import path

from analysis.saved import views

urlpatterns = [
    path("", views.saved_results, name="saved-results"),
    path("new/", views.save_result, name="save-result"),
    path("<int:pk>/", views.saved_result, name="saved-result"),
    path("<int:pk>/cards/", views.saved_cards, name="saved-cards"),
    path("<int:pk>/today/", views.beside_today, name="saved-today"),
    path("<int:pk>/approve/", views.approve, name="approve-result"),
    path("<int:pk>/delete/", views.delete, name="delete-result"),
]
