from rest_framework.routers import SimpleRouter

from fleet.history.api import PastImportViewSet

router = SimpleRouter()
router.register("past-imports", PastImportViewSet, basename="api-past-imports")

urlpatterns = router.urls
