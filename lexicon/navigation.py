"""The console's navigation: the registered models, and the pages that apps add."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

SECTIONS = {
    "moderation": _("Moderation"),
    "lexicon": _("Lexicon"),
    "service": _("Service"),
    "access": _("People"),
}

# By model, then by app. None hides the link, and any other model goes under "service".
_model_positions: dict[str, tuple[str, int] | None] = {
    "lexicon.word": ("lexicon", 10),
    "lexicon.wordlist": ("lexicon", 20),
    "lexicon.category": ("lexicon", 30),
    "lexicon.batch": ("lexicon", 90),
    "suggestions.rejection": None,
    "detection.review": ("moderation", 40),
    "detection.sampledtext": ("moderation", 45),
    "detection.policy": ("service", 10),
    "detection.client": ("service", 20),
    "django_celery_beat.periodictask": ("service", 80),
    "django_celery_beat": None,
    "auth.user": ("access", 10),
    "auth.group": ("access", 20),
    "axes.accessattempt": ("access", 30),
    "axes": None,
}


@dataclass(frozen=True)
class _Page:
    section: str
    title: StrOrPromise
    url_name: str
    permission: str | None
    order: int


@dataclass
class Link:
    section: str
    order: int
    title: StrOrPromise
    url: str
    current: bool = False


_pages = [_Page("moderation", _("Home"), "admin:index", None, 0)]


def add_page(
    *, section: str, title: StrOrPromise, url_name: str, permission: str | None, order: int = 50
) -> None:
    """Link to a page for those who hold the permission. The page must check it too."""
    _pages.append(_Page(section, title, url_name, permission, order))


def navigation(
    request: HttpRequest, apps: list[dict[str, Any]]
) -> list[tuple[StrOrPromise, list[Link]]]:
    """Return the sections with the links that this user may open. `apps` is the app list."""
    links = [
        Link(page.section, page.order, page.title, reverse(page.url_name))
        for page in _pages
        if page.permission is None or request.user.has_perm(page.permission)
    ]
    urls = {link.url for link in links}
    links += (link for link in _model_links(apps) if link.url not in urls)
    links.sort(key=lambda link: link.order)
    home = reverse("admin:index")
    matching = [
        link
        for link in links
        if request.path == link.url or (link.url != home and request.path.startswith(link.url))
    ]
    if matching:
        max(matching, key=lambda link: len(link.url)).current = True
    sections = [
        (title, [link for link in links if link.section == name])
        for name, title in SECTIONS.items()
    ]
    return [section for section in sections if section[1]]


def _model_links(apps: list[dict[str, Any]]) -> Iterator[Link]:
    for app in apps:
        for model in app["models"]:
            fallback = _model_positions.get(app["app_label"], ("service", 50))
            position = _model_positions.get(model["model"]._meta.label_lower, fallback)
            if position and model["admin_url"]:
                yield Link(*position, model["name"], model["admin_url"])
