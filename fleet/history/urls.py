from django.urls import path

from fleet.history import views

urlpatterns = [
    path("changes/", views.actions_page, name="changes"),
    path("changes/<int:pk>/", views.action_page, name="action"),
    path("imports/", views.imports_page, name="imports"),
    path("imports/<int:pk>/undo/", views.undo_page, name="undo-import"),
    path("records/<kind:kind>/deleted/", views.deleted_page, name="deleted"),
    path("records/<kind:kind>/<int:pk>/history/", views.record_history, name="history"),
    path("records/<kind:kind>/<int:pk>/restore/", views.bring_back, name="restore"),
]
