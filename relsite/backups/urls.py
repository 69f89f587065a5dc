from django.urls import path

from relsite.backups import views

urlpatterns = [
    path("", views.backups, name="backups"),
    path("restore/", views.restore_page, name="restore-file"),
    path("<str:name>/", views.download, name="download-backup"),
    path("<str:name>/restore/", views.restore_page, name="restore-backup"),
]
