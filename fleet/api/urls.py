from django.urls import path
from rest_framework.routers import SimpleRouter

from fleet.api.attachments import FileView, UploadView
from fleet.api.feed import FeedView
from fleet.api.history import PastImportViewSet
from fleet.api.imports import ImportView
from fleet.api.merging import MergeWagonsView
from fleet.api.records import viewset_for
from fleet.kinds import KINDS

router = SimpleRouter()
for kind in KINDS:
    router.register(kind.route, viewset_for(kind), basename=f"api-{kind.route}")
router.register("past-imports", PastImportViewSet, basename="api-past-imports")

urlpatterns = [
    *router.urls,
    path("attachments/upload/", UploadView.as_view()),
    path("attachments/<int:pk>/file/", FileView.as_view()),
    path("changes/", FeedView.as_view()),
    path("imports/", ImportView.as_view()),
    path("wagons/<int:pk>/merge/", MergeWagonsView.as_view()),
]
