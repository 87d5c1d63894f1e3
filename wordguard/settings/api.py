"""The detection API: keys, retention, metrics, REST framework and the schema."""

from typing import Any

from wordguard.settings import base
from wordguard.settings.base import INSTALLED_APPS, MIDDLEWARE, env

INSTALLED_APPS += ["detection", "detection.learning", "drf_spectacular", "drf_spectacular_sidecar"]
MIDDLEWARE.insert(
    MIDDLEWARE.index("django.middleware.security.SecurityMiddleware") + 1,
    "detection.api.middleware.ShortcutMiddleware",
)
# LiteLLM chooses its route's path. Like the other programs, it follows no redirect.
SECURE_REDIRECT_EXEMPT = [*getattr(base, "SECURE_REDIRECT_EXEMPT", ()), r"^beta/"]

# Addresses or networks whose X-Forwarded-For is believed.
WORDGUARD_TRUSTED_PROXIES = env.list("WORDGUARD_TRUSTED_PROXIES", default=[])
# Wrong keys that one address may send; empty for no limit.
WORDGUARD_FAILED_KEY_RATE = env.str("WORDGUARD_FAILED_KEY_RATE", default="20/min")
# Days to keep stored texts and daily counts; 0 keeps them for ever.
WORDGUARD_REVIEW_RETENTION_DAYS = env.int("WORDGUARD_REVIEW_RETENTION_DAYS", default=90)
WORDGUARD_COUNT_RETENTION_DAYS = env.int("WORDGUARD_COUNT_RETENTION_DAYS", default=400)
# The most texts in the sample of traffic.
WORDGUARD_SAMPLE_SIZE = env.positive("WORDGUARD_SAMPLE_SIZE", 10_000)
# A bearer token that opens /metrics and nothing else.
WORDGUARD_METRICS_TOKEN = env.str("WORDGUARD_METRICS_TOKEN", default="")
# Dotted paths of Prometheus collector classes, asked at each scrape.
WORDGUARD_METRICS_COLLECTORS: list[str] = []

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["detection.api.authentication.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["detection.api.authentication.CanManage"],
    "DEFAULT_THROTTLE_CLASSES": ["detection.api.throttling.ClientThrottle"],
    "DEFAULT_PARSER_CLASSES": ["detection.api.bodies.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["detection.api.bodies.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "detection.api.error_handler.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Wordguard",
    "DESCRIPTION": "Finds sensitive words in users' text. Every trailing slash is optional.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "TAGS": [{"name": name} for name in ("detection", "gateways", "reviews", "words", "lists")],
    "SERVE_AUTHENTICATION": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "ENUM_NAME_OVERRIDES": {
        "ActionEnum": "detection.models.Action",
        "RankEnum": "lexicon.models.Rank",
        "ReviewStatusEnum": "detection.models.Review.Status",
        "TextFormatEnum": "detection.engine.markup.FORMATS",
    },
    "PREPROCESSING_HOOKS": ["detection.api.schema.drop_trailing_slashes"],
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enums",
        "detection.api.schema.add_errors",
        "detection.api.schema.add_key_header",
        "detection.api.schema.loosen_hidden_fields",
        "detection.api.schema.correct_field_types",
    ],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
