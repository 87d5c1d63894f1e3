from django.contrib import admin
from django.urls import path

from lexicon.imports import views

_staff = admin.site.admin_view

app_name = "imports"
urlpatterns = [
    path("admin/import/", _staff(views.upload), name="upload"),
    path("admin/import/<int:id>/", _staff(views.detail), name="detail"),
    path("admin/import/<int:id>/confirm/<int:step>/", _staff(views.confirm), name="confirm"),
    path("admin/import/<int:id>/discard/", _staff(views.discard), name="discard"),
    path("admin/export/", _staff(views.export), name="export"),
]
