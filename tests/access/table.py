"""Who may use each route: (who may GET it, who may send it anything else).

A route goes by its name, or by its pattern if it has none. None marks a method that it lacks.
"""

NO_ONE = frozenset()
ADMIN = frozenset({"Administrator"})
EDITORS = ADMIN | {"Lexicon editor"}
REVIEWERS = ADMIN | {"Reviewer"}
MODERATORS = EDITORS | REVIEWERS
STAFF = MODERATORS | {"no role"}
MANAGE_KEY = frozenset({"manage key"})
KEYS = MANAGE_KEY | {"detect key"}
ANYONE = STAFF | KEYS | {"nobody"}


def model(name, *, view, add=NO_ONE, change=NO_ONE, delete=NO_ONE):
    """The admin's six routes for one model."""
    return {
        f"admin:{name}_changelist": (view, view),
        f"admin:{name}_add": (add, add),
        f"admin:{name}_change": (view, change),
        f"admin:{name}_delete": (delete, delete),
        f"admin:{name}_history": (view, view),
        # Only a redirect to the change page.
        f"admin/{'/'.join(name.rsplit('_', 1))}/<path:object_id>/": (STAFF, STAFF),
    }


def edited_by(editors, name, view=None):
    return model(name, view=view or editors, add=editors, change=editors, delete=editors)


ACCESS = {
    "": (ANYONE, ANYONE),
    "healthz": (ANYONE, None),
    "readyz": (ANYONE, None),
    "schema": (ANYONE, None),
    "docs": (ANYONE, None),
    "metrics": (MANAGE_KEY, None),
    "detect": (None, KEYS),
    "detect-batch": (None, KEYS),
    "moderations": (None, KEYS),
    "dify": (None, KEYS),
    "litellm": (None, KEYS),
    "review-list": (KEYS, KEYS),
    "review": (KEYS, None),
    "word-list": (MANAGE_KEY, MANAGE_KEY),
    "word-detail": (MANAGE_KEY, MANAGE_KEY),
    "wordlist-list": (MANAGE_KEY, MANAGE_KEY),
    "wordlist-detail": (MANAGE_KEY, MANAGE_KEY),
    "category-list": (MANAGE_KEY, MANAGE_KEY),
    "category-detail": (MANAGE_KEY, MANAGE_KEY),
    "change-list": (MANAGE_KEY, None),
    "change-detail": (MANAGE_KEY, None),
    "change-undo": (None, MANAGE_KEY),
    "scan-list": (MANAGE_KEY, MANAGE_KEY),
    "scan": (MANAGE_KEY, MANAGE_KEY),
    "scan-cancel": (None, MANAGE_KEY),
    "scan-result": (MANAGE_KEY, None),
    "set_language": (ANYONE, ANYONE),
    "admin:login": (ANYONE, ANYONE),
    "admin:logout": (None, STAFF),
    "admin:index": (STAFF, None),
    "admin:app_list": (MODERATORS, MODERATORS),
    "admin:password_change": (STAFF, STAFF),
    "admin:password_change_done": (STAFF, None),
    "admin:jsi18n": (STAFF, None),
    "admin:autocomplete": (MODERATORS, None),
    "admin:view_on_site": (STAFF, STAFF),
    "admin/(?P<url>.*)$": (STAFF, STAFF),
    "console:home": (STAFF, None),
    "console:try": (MODERATORS, None),
    "console:try-check": (None, MODERATORS),
    "console:try-add": (None, EDITORS),
    "console:queue": (REVIEWERS, None),
    "console:queue-more": (REVIEWERS, None),
    "console:queue-decide": (None, REVIEWERS),
    "console:queue-undo": (None, REVIEWERS),
    "console:queue-sync": (None, REVIEWERS),
    "console:text-decide": (None, REVIEWERS),
    "console:false-hit": (None, REVIEWERS),
    "console:proposed-phrase": (None, EDITORS),
    "console:word-preview": (None, ADMIN),
    "health:ranking": (MODERATORS, None),
    "health:apply": (None, EDITORS),
    "health:undo": (None, EDITORS),
    "learning:overview": (REVIEWERS, ADMIN),
    "learning:training": (ADMIN, ADMIN),
    "learning:version": (REVIEWERS, None),
    "learning:activate": (None, ADMIN),
    "learning:delete": (None, ADMIN),
    "learning:turn-off": (None, ADMIN),
    "learning:bar": (None, ADMIN),
    "learning:configure": (None, ADMIN),
    "learning:draw": (None, ADMIN),
    "imports:upload": (EDITORS, EDITORS),
    "imports:detail": (EDITORS, EDITORS),
    "imports:confirm": (None, EDITORS),
    "imports:discard": (None, EDITORS),
    "imports:export": (EDITORS, EDITORS),
    "trials:trial": (MODERATORS, None),
    "trials:make-live": (None, EDITORS),
    "trials:restart": (None, EDITORS),
    "scans:list": (EDITORS, EDITORS),
    "scans:scan": (EDITORS, EDITORS),
    "scans:result": (EDITORS, EDITORS),
    "scans:cancel": (None, EDITORS),
    "scans:delete": (None, EDITORS),
    "suggestions:searches": (EDITORS, EDITORS),
    "suggestions:search": (EDITORS, EDITORS),
    "suggestions:decide": (None, EDITORS),
    "suggestions:delete": (None, EDITORS),
    **model("suggestions_rejection", view=EDITORS, delete=EDITORS),
    **edited_by(EDITORS, "lexicon_word", view=MODERATORS),
    "admin:lexicon_word_paste": (EDITORS, EDITORS),
    "admin:lexicon_word_warning": (EDITORS, EDITORS),
    **edited_by(EDITORS, "lexicon_wordlist", view=MODERATORS),
    **edited_by(EDITORS, "lexicon_category", view=MODERATORS),
    **model("lexicon_batch", view=EDITORS, change=EDITORS),
    **model("detection_review", view=REVIEWERS, delete=ADMIN),
    **model("detection_sampledtext", view=REVIEWERS, delete=ADMIN),
    **edited_by(ADMIN, "detection_policy"),
    **edited_by(ADMIN, "detection_client"),
    "admin:detection_client_rotate": (ADMIN, ADMIN),
    "admin:detection_client_revoke": (ADMIN, ADMIN),
    "webhooks:webhook": (ADMIN, ADMIN),
    "webhooks:test": (None, ADMIN),
    "webhooks:retry": (None, ADMIN),
    "webhooks:replace-secret": (None, ADMIN),
    "webhooks:remove": (None, ADMIN),
    **edited_by(ADMIN, "auth_user"),
    "admin:auth_user_password_change": (ADMIN, ADMIN),
    **edited_by(ADMIN, "auth_group"),
    **model("axes_accessattempt", view=ADMIN, change=ADMIN, delete=ADMIN),
    **model("axes_accesslog", view=ADMIN, change=ADMIN, delete=ADMIN),
    **model("axes_accessfailurelog", view=ADMIN, change=ADMIN, delete=ADMIN),
    **edited_by(ADMIN, "django_celery_beat_periodictask"),
    **edited_by(ADMIN, "django_celery_beat_intervalschedule"),
    **edited_by(ADMIN, "django_celery_beat_crontabschedule"),
    **edited_by(ADMIN, "django_celery_beat_clockedschedule"),
    "admin:cluster_process_changelist": (ADMIN, ADMIN),
}
