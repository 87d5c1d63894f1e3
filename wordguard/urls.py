from django.apps import apps
from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path
from django.utils.module_loading import module_has_submodule
from django.views.generic import RedirectView
from django.views.i18n import set_language

# Ahead of the admin, which answers everything under admin/ that reaches it.
_app_urls = [
    path("", include(f"{app.name}.urls"))
    for app in apps.get_app_configs()
    if app.name.partition(".")[0] in ("detection", "lexicon")
    and app.module
    and module_has_submodule(app.module, "urls")
]

urlpatterns: list[URLPattern | URLResolver] = [
    *_app_urls,
    path("admin/language/", set_language, name="set_language"),
    path("admin/", admin.site.urls),
    path("", RedirectView.as_view(pattern_name="admin:index")),
]
