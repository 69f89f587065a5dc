from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from fleet.api.conventions import unknown_route
from relsite.accounts.middleware import page_login_required
from relsite.health import healthz
from relsite.returning import set_language

api_page = SpectacularSwaggerSplitView.as_view(url_name="schema", http_method_names=["get", "head"])
api: list[URLPattern | URLResolver] = [
    path("", include("fleet.api.urls")),
    path("analysis/", include("analysis.api.urls")),
    path("reports/", include("analysis.api.report_urls")),
    path("calc/", include("analysis.api.calculator_urls")),
    path("", include("analysis.saved.api")),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", page_login_required(api_page), name="api-docs"),
    path("<path:route>/", unknown_route),
]

handler400 = "relsite.errors.bad_request"
handler500 = "relsite.errors.server_error"

urlpatterns = [
    path("", include("analysis.views.urls")),
    path("", include("fleet.views.urls")),
    path("reports/", include("analysis.views.report_urls")),
    path("saved-results/", include("analysis.saved.urls")),
    path("calculators/", include("analysis.views.calculator_urls")),
    path("", include("relsite.accounts.urls")),
    path("settings/backups/", include("relsite.backups.urls")),
    path("api/v1/", include(api)),
    path("healthz/", healthz, name="health"),
    path("language/", set_language, name="set-language"),
]
