"""Django settings. Each module after `base` adds its subject's apps and settings."""

# isort: skip_file
from wordguard.settings.base import *
from wordguard.settings.logs import *
from wordguard.settings.api import *
from wordguard.settings.cluster import *
from wordguard.settings.files import *
from wordguard.settings.suggestions import *
from wordguard.settings.trials import *
from wordguard.settings.webhooks import *
from wordguard.settings.console import *
