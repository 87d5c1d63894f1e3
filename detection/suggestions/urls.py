from django.contrib import admin
from django.urls import include, path

from detection.suggestions import views

_staff = admin.site.admin_view
_pages = [
    path("", _staff(views.searches), name="searches"),
    path("<int:search_id>/", _staff(views.search_page), name="search"),
    path("<int:search_id>/decide/", _staff(views.decide), name="decide"),
    path("<int:search_id>/delete/", _staff(views.delete), name="delete"),
]

urlpatterns = [path("admin/suggestions/", include((_pages, "suggestions")))]
