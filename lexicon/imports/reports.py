"""Records what an import did, or would do."""

from dataclasses import dataclass, field
from typing import Any

from lexicon.files import Row
from lexicon.files.records import excerpt
from lexicon.imports.spellings import FILE_FIELDS
from lexicon.services import RowOutcome

STATUSES = ("new", "changed", "unchanged", "duplicate", "bad")
_KEPT_BAD_ROWS = 1000
_KEPT_OTHER_ROWS = 20
_KEPT_SYNTAX_ROWS = 5


@dataclass
class ImportReport:
    """Counts rows by status and keeps the first ``rows`` of each. Can be stored as JSON."""

    format: str = ""
    encoding: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    ignored_columns: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=lambda: dict.fromkeys(STATUSES, 0))
    rows: dict[str, list[dict[str, Any]]] = field(
        default_factory=lambda: {status: [] for status in STATUSES}
    )
    saved: bool = False
    batch_id: int | None = None
    # For each foreign syntax in the file: its rows' count, the first rows, and if it was converted.
    syntax: dict[str, dict[str, Any]] = field(default_factory=dict)
    # As RiskReview.summary gives it. Empty if bad rows stopped the import first.
    risk: dict[str, Any] = field(default_factory=dict)
    # A TrafficResult, or only a `searched` of 0 with no sample. Empty if none was asked for.
    traffic: dict[str, Any] = field(default_factory=dict)
    # The lists that the words go to and that are, or will be, on trial.
    trial_lists: list[str] = field(default_factory=list)

    def in_order(self) -> "ImportReport":
        self.rows["bad"].sort(key=lambda row: row["order"])
        return self

    def add_syntax(self, name: str, row: Row, becomes: list[str], *, converted: bool) -> None:
        found = self.syntax.setdefault(name, {"count": 0, "converted": converted, "rows": []})
        found["count"] += 1
        if len(found["rows"]) < _KEPT_SYNTAX_ROWS:
            text, entries = excerpt(row.values["text"], 60), [excerpt(one) for one in becomes[:10]]
            found["rows"].append({"place": row.place, "text": text, "becomes": entries})

    def add_bad(self, row: Row, reason: str) -> None:
        self.add(row, RowOutcome(row.line, "bad", row.values.get("text", ""), error=reason))

    def add(self, row: Row, outcome: RowOutcome) -> None:
        self.counts[outcome.status] += 1
        kept = self.rows[outcome.status]
        if len(kept) >= (_KEPT_BAD_ROWS if outcome.status == "bad" else _KEPT_OTHER_ROWS):
            return
        before, after = outcome.before or {}, outcome.after or {}
        kept.append(
            {
                "order": [row.line, row.item],
                "place": row.place,
                "text": excerpt(outcome.text, 60),
                "error": outcome.error,
                "word": {name: after[name] for name in FILE_FIELDS if after},
                "changes": [
                    [name, before[name], after[name]]
                    for name in FILE_FIELDS
                    if before and after and before[name] != after[name]
                ],
            }
        )
