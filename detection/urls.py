from django.urls import re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from detection.api import detect, moderations, monitoring, reviews

urlpatterns = [
    re_path(r"^api/v1/detect/?$", detect.DetectView.as_view(), name="detect"),
    re_path(r"^api/v1/detect/batch/?$", detect.DetectBatchView.as_view(), name="detect-batch"),
    re_path(r"^api/v1/reviews/?$", reviews.ReviewListView.as_view(), name="review-list"),
    re_path(r"^api/v1/reviews/(?P<id>[0-9]{1,18})/?$", reviews.ReviewView.as_view(), name="review"),
    re_path(r"^v1/moderations/?$", moderations.ModerationsView.as_view(), name="moderations"),
    re_path(r"^healthz/?$", monitoring.healthz, name="healthz"),
    re_path(r"^readyz/?$", monitoring.readyz, name="readyz"),
    re_path(r"^metrics/?$", monitoring.MetricsView.as_view(), name="metrics"),
    re_path(r"^api/schema/?$", SpectacularAPIView.as_view(), name="schema"),
    re_path(r"^api/docs/?$", SpectacularSwaggerSplitView.as_view(url_name="schema"), name="docs"),
]
