"""Formats an import's stored report for the console."""

from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from lexicon.imports import notices
from lexicon.models import Category, Kind, Match, Rank, Word
from lexicon.pages import local_time
from lexicon.risk import percent
from lexicon.selectors import list_named

_CHOICES = {"rank": Rank, "kind": Kind, "match": Match}
_COLUMNS = ("category", "rank", "kind", "match", "expires_at", "enabled", "replacement")


def report_shown(report: dict[str, Any], *, may_read_sample: bool) -> dict[str, Any]:
    categories = {category.slug: category.label for category in Category.objects.all()}

    def shown(field: str, value: Any) -> str:
        if value is None or value == "":
            return "—"
        if field == "category":
            return categories.get(value, value)
        if field == "expires_at":
            return local_time(datetime.fromisoformat(value))
        if isinstance(value, bool):
            return _("Yes") if value else _("No")
        return str(_CHOICES[field](value).label if field in _CHOICES else value)

    def row_shown(row: dict[str, Any]) -> dict[str, Any]:
        return row | {
            "cells": [shown(field, row["word"].get(field)) for field in _COLUMNS if row["word"]],
            "changes": [
                (_label(field), shown(field, before), shown(field, after))
                for field, before, after in row["changes"]
            ],
        }

    titles = {
        "new": pgettext("import", "New"),
        "changed": pgettext("import", "Changed"),
        "unchanged": pgettext("import", "Already listed"),
        "duplicate": pgettext("import", "Repeated in the file"),
        "bad": pgettext("import", "Bad rows"),
    }
    groups = {
        status: {
            "title": title,
            "count": report["counts"][status],
            "rows": [row_shown(row) for row in report["rows"][status]],
        }
        for status, title in titles.items()
    }
    return report | {
        "groups": groups,
        "columns": [(header, _label(field)) for field, header in report["columns"].items()],
        "headings": [_label(field) for field in _COLUMNS],
        "to_save": report["counts"]["new"] + report["counts"]["changed"],
        # A report of release 1.0 has none of these.
        "syntax": _syntax_shown(report.get("syntax", {})),
        "risk": _risk_shown(report["risk"]) if report.get("risk") else None,
        "traffic": _traffic_shown(report.get("traffic", {}), may_read_sample),
        "trial": notices.trial_notice(report.get("trial_lists", [])),
        "trials": [
            word_list
            for word_list in map(list_named, report.get("trial_lists", [])[:10])
            if word_list and word_list.trial
        ],
    }


def _syntax_shown(syntax: dict[str, dict[str, Any]]) -> dict[str, Any]:
    return {
        "found": [
            found | {"notice": notices.syntax_notice(name, found)} for name, found in syntax.items()
        ],
        "to_convert": ",".join(notices.unconverted(syntax)),
    }


def _risk_shown(risk: dict[str, Any]) -> dict[str, Any]:
    return risk | {
        "estimate": notices.estimate_notice(risk),
        "notes": notices.risk_notes(risk),
        "rows": [row | {"share": percent(row["share"])} for row in risk["rows"]],
    }


def _traffic_shown(traffic: dict[str, Any], may_read_sample: bool) -> dict[str, Any]:
    if not may_read_sample:
        notice = _(
            "This preview cannot tell what the file would hit on your site: searching the "
            "sampled texts needs the right to view stored texts."
        )
        return {"notice": notice}
    return traffic | {"notice": notices.traffic_notice(traffic)} if traffic else {}


def _label(field: str) -> str:
    return str(Word._meta.get_field(field).verbose_name)  # type: ignore[union-attr]
