from django.urls import path

from detection.health import views

app_name = "health"

urlpatterns = [
    path("admin/health/", views.ranking, name="ranking"),
    path("admin/health/remedy/", views.apply, name="apply"),
    path("admin/health/undo/", views.undo, name="undo"),
]
