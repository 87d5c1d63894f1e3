from django.contrib import admin
from django.urls import include, path

from detection.trials import views

_staff = admin.site.admin_view
_pages = [
    path("", _staff(views.trial_page), name="trial"),
    path("make-live/", _staff(views.make_live), name="make-live"),
    path("restart/", _staff(views.restart), name="restart"),
]

urlpatterns = [path("admin/lexicon/wordlist/<int:id>/trial/", include((_pages, "trials")))]
