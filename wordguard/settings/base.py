"""What every process needs. With nothing in the environment: one host, SQLite, DEBUG off."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import django_stubs_ext

from wordguard.environment import Environment
from wordguard.secret_key import stored_secret_key

django_stubs_ext.monkeypatch()

env = Environment()
env.read_file(Path(".env"))

_PACKAGE_DIR = Path(__file__).resolve().parent.parent
# A wheel carries templates/ and static/ inside the package; a checkout has them beside it.
BASE_DIR = _PACKAGE_DIR if (_PACKAGE_DIR / "templates").is_dir() else _PACKAGE_DIR.parent
DATA_DIR = Path(env.str("WORDGUARD_DATA_DIR", "") or "data").expanduser().resolve()

SECRET_KEY = env.str("WORDGUARD_SECRET_KEY", "") or stored_secret_key(DATA_DIR)
DEBUG = env.bool("WORDGUARD_DEBUG", False)
ALLOWED_HOSTS = env.list("WORDGUARD_ALLOWED_HOSTS", default=["*"])
WORDGUARD_STARTER_LEXICON = env.bool("WORDGUARD_STARTER_LEXICON", True)

INSTALLED_APPS = [
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "rest_framework",
    "django_filters",
    "axes",
    "wordguard",
    "lexicon",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "wordguard.middleware.ReaderMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "wordguard.middleware.DatabaseDownMiddleware",
]

ROOT_URLCONF = "wordguard.urls"
WSGI_APPLICATION = "wordguard.wsgi.application"

TEMPLATES: list[dict[str, Any]] = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
# So that templates/ can replace a widget's template.
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"

DATABASES: dict[str, dict[str, Any]] = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "wordguard.sqlite3",
        "CONN_MAX_AGE": 600,
        "OPTIONS": {
            # A deferred transaction that starts writing fails at once instead of waiting its turn.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            # The cache, of up to 32 MB a connection, is for imports: they touch indexes at random.
            "init_command": (
                "PRAGMA journal_mode=WAL; PRAGMA journal_size_limit=67108864; "
                "PRAGMA cache_size=-32768"
            ),
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = env.positive("WORDGUARD_LOGIN_ATTEMPTS", 5)
AXES_COOLOFF_TIME = timedelta(minutes=env.positive("WORDGUARD_LOCKOUT_MINUTES", 15))
# Both together: a stranger cannot lock a moderator out, nor one moderator the whole office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "wordguard.middleware.login_address"
AXES_LOCKOUT_TEMPLATE = "locked_out.html"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

CSRF_FAILURE_VIEW = "wordguard.views.csrf_failure"
CSRF_TRUSTED_ORIGINS = env.list("WORDGUARD_CSRF_TRUSTED_ORIGINS", default=[])
if env.bool("WORDGUARD_HTTPS", False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    # Programs may call from inside the network, and do not follow a redirect with their body.
    SECURE_REDIRECT_EXEMPT = [r"^(api/v1|v1|healthz|readyz|metrics)(/|$)"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("zh-hans", "简体中文")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
# Ahead of the apps' own catalogues, so that it can correct Django's Chinese.
LOCALE_PATHS = [_PACKAGE_DIR / "locale"]
FORMAT_MODULE_PATH = ["wordguard.formats"]
TIME_ZONE = env.time_zone("WORDGUARD_TIME_ZONE")
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
# Served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True
