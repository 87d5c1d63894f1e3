from django.urls import include, path
from rest_framework.routers import SimpleRouter

from lexicon.api import views

router = SimpleRouter()
router.trailing_slash = "/?"
router.register("words", views.WordViewSet)
router.register("lists", views.WordListViewSet)
router.register("categories", views.CategoryViewSet)
router.register("changes", views.ChangeViewSet)

urlpatterns = [path("api/v1/", include(router.urls))]
