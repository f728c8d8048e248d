"""Root URLs, gathered from each app's `views` and `api` modules."""

from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from core.discovery import import_from_apps

_router = SimpleRouter(use_regex_path=False)
_api: list[URLPattern | URLResolver] = []
for _module in import_from_apps("api"):
    _api += getattr(_module, "urlpatterns", [])
    for _prefix, _viewset in getattr(_module, "routes", []):
        _router.register(_prefix, _viewset, basename=f"api-{_prefix}")

urlpatterns: list[URLPattern | URLResolver] = [
    path("api/v1/", include([*_api, *_router.urls])),
    path("api/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path(
        "api/docs/",
        SpectacularSwaggerSplitView.as_view(url_name="api-schema", template_name="core/api_docs.html"),
        name="api-docs",
    ),
]
for _module in import_from_apps("views"):
    urlpatterns += getattr(_module, "urlpatterns", [])

handler500 = "core.views.failures.server_error"
