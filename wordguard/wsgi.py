import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "wordguard.settings")

application = get_wsgi_application()

from detection import live  # noqa: E402  (needs the apps loaded)

live.start()
