from wordguard.settings import *  # noqa: F403

ROOT_URLCONF = "benchmarks.service_site.urls"
