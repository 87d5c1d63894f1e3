from django.contrib import admin
from django.urls import include, path, re_path

from detection.scans import api, views

_staff = admin.site.admin_view
_pages = [
    path("", _staff(views.scan_list), name="list"),
    path("<int:id>/", _staff(views.scan_detail), name="scan"),
    path("<int:id>/result/", _staff(views.scan_result), name="result"),
    path("<int:id>/cancel/", _staff(views.scan_cancel), name="cancel"),
    path("<int:id>/delete/", _staff(views.scan_delete), name="delete"),
]
_SCAN = r"^api/v1/scans/(?P<id>[0-9]{1,18})"

urlpatterns = [
    path("admin/scans/", include((_pages, "scans"))),
    re_path(r"^api/v1/scans/?$", api.ScanListView.as_view(), name="scan-list"),
    re_path(rf"{_SCAN}/?$", api.ScanView.as_view(), name="scan"),
    re_path(rf"{_SCAN}/cancel/?$", api.ScanCancelView.as_view(), name="scan-cancel"),
    re_path(rf"{_SCAN}/result/?$", api.ScanResultView.as_view(), name="scan-result"),
]
