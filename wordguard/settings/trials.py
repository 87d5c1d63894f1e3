"""Lists on trial."""

from wordguard.settings.base import INSTALLED_APPS, env

INSTALLED_APPS += ["detection.trials"]

# The most texts that a trial keeps for each change of action; 0 keeps none.
WORDGUARD_TRIAL_EXAMPLES = env.int("WORDGUARD_TRIAL_EXAMPLES", 20)
