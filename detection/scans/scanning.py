"""Checks a file's rows and writes their result lines, for the command and the workers."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import orjson
from django.utils.translation import gettext as _

from detection import live
from detection.api.items import MAX_TEXT_LENGTH
from detection.checking import PolicyRules, Verdict, text_check, verdict_as_dict
from lexicon.files import JsonNumber, Row, Table

ACTIONS = ("pass", "mask", "review", "block")
_MAX_ID_LENGTH = 4096
_WHOLE_NUMBER = re.compile(r"(-?\d{1,20})(\.0+)?")

# A row's line, id, text and the reason why it cannot be checked: plain data, for chunk files.
Message = tuple[int, str | int | None, str, str]


def message_of(row: Row) -> Message:
    text, error = row.values.get("text", ""), row.error
    if len(text) > MAX_TEXT_LENGTH:
        error = _("A text holds at most %(limit)s characters.") % {"limit": f"{MAX_TEXT_LENGTH:,}"}
    id = row.values.get("id")
    if id and len(id) > _MAX_ID_LENGTH:
        error = _("An id holds at most %(limit)s characters.") % {"limit": f"{_MAX_ID_LENGTH:,}"}
        id = None
    return row.line, _id(id), "" if error else text, error


def reading_notes(table: Table) -> list[str]:
    """Return notes on what was left out of a file, and on its encoding if that was guessed."""
    if (table.encoding or "UTF").startswith("UTF"):
        return table.notes
    return [*table.notes, _("Read as %(encoding)s.") % {"encoding": table.encoding}]


def _id(cell: str | None) -> str | int | None:
    if isinstance(cell, JsonNumber) and (whole := _WHOLE_NUMBER.fullmatch(cell)):
        number = int(whole[1])
        return number if -(2**63) <= number < 2**64 else str(cell)
    return str(cell) if cell else None


@dataclass
class Summary:
    """Counts texts by action and by category, and the rows that could not be checked."""

    actions: Counter[str] = field(default_factory=Counter)
    categories: Counter[str] = field(default_factory=Counter)
    bad: int = 0

    def as_json(self) -> dict[str, Any]:
        return {
            "actions": {action: self.actions[action] for action in ACTIONS},
            "categories": dict(self.categories.most_common()),
            "bad": self.bad,
        }

    @classmethod
    def total(cls, parts: Iterable[Mapping[str, Any]]) -> "Summary":
        summary = cls()
        for part in parts:
            summary.actions.update(part.get("actions"))
            summary.categories.update(part.get("categories"))
            summary.bad += part.get("bad", 0)
        return summary


@dataclass
class Scanner:
    rules: PolicyRules
    lexicon: live.LoadedLexicon
    flagged_only: bool = False
    highlight: bool = False
    numbered: bool = True
    summary: Summary = field(default_factory=Summary)

    def scan(self, message: Message) -> tuple[bytes, Verdict | None]:
        """Check a row. Return its JSON line (empty if left out) and its verdict (None if bad)."""
        line, id, text, error = message
        if error:
            self.summary.bad += 1
            return _json_line({"id": id, "action": None, "error": error, "line": line}), None
        verdict = text_check(text, self.rules, self.lexicon)
        self.summary.actions[verdict.action] += 1
        for category in verdict.categories:
            self.summary.categories[category] += 1
        if self.flagged_only and verdict.action == "pass":
            return b"", verdict
        answer = verdict_as_dict(verdict, id=id, highlight=self.highlight)
        if self.numbered:
            answer["line"] = line
        return _json_line(answer), verdict


def _json_line(answer: dict[str, Any]) -> bytes:
    line = orjson.dumps(answer, option=orjson.OPT_APPEND_NEWLINE)
    # Valid as they are, but many readers end a line at them.
    line = line.replace(b"\xe2\x80\xa8", rb"\u2028").replace(b"\xe2\x80\xa9", rb"\u2029")
    return line.replace(b"\xc2\x85", rb"\u0085")
