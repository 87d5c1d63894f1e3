from django.contrib import admin
from django.urls import include, path

from detection.webhooks import views

_staff = admin.site.admin_view
_pages = [
    path("", _staff(views.webhook_page), name="webhook"),
    path("test/", _staff(views.send_test), name="test"),
    path("retry/", _staff(views.retry), name="retry"),
    path("secret/", _staff(views.replace_secret), name="replace-secret"),
    path("remove/", _staff(views.remove), name="remove"),
]

urlpatterns = [path("admin/detection/client/<int:id>/webhook/", include((_pages, "webhooks")))]
