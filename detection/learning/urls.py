from django.contrib import admin
from django.urls import include, path

from detection.learning import views

_staff = admin.site.admin_view
_pages = [
    path("", _staff(views.overview), name="overview"),
    path("trainings/<int:id>/", _staff(views.training_page), name="training"),
    path("versions/<int:id>/", _staff(views.version_page), name="version"),
    path("versions/<int:id>/activate/", _staff(views.activate), name="activate"),
    path("versions/<int:id>/delete/", _staff(views.delete), name="delete"),
    path("turn-off/", _staff(views.activate), name="turn-off"),
    path("bar/", _staff(views.bar), name="bar"),
    path("configure/", _staff(views.configure), name="configure"),
    path("draw/", _staff(views.draw), name="draw"),
]

urlpatterns = [path("admin/scorer/", include((_pages, "learning")))]
