"""Keeps a spreadsheet from running a csv cell as a formula, in a way that can be undone.

A spreadsheet that expects another separator ignores a cell's quotes, and starts a new cell at each
semicolon, tab or line break in it. So a formula there gets an apostrophe too. Such a cell is marked
with a space in front: words and descriptions are trimmed, so no other exported cell has one.
"""

import re

_SIGN = r"[=+\-@＝＋－＠]"
# Apostrophes count too, so that a text which starts with '= survives the round trip.
_FORMULA = re.compile(rf"'*+(?:[\t\r\n]|\s*+{_SIGN})")
_PADDING = r"""(?:[^\S\t\r\n]|["'])*"""
_INNER_FORMULA = re.compile(rf"([;,\t\r\n]{_PADDING}+)(?={_SIGN})")
# Every spreadsheet that splits a csv file at commas respects its quotes.
_INNER_FORMULA_IN_CSV = re.compile(rf"[;\t\r\n]{_PADDING}+{_SIGN}")
_GUARDED_INNER_FORMULA = re.compile(rf"([;,\t\r\n]{_PADDING})'(?={_SIGN})")
# How other programs keep Excel from reading 007 as a number.
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')


def guard_formula(cell: str, separator: str = ",") -> str:
    if _FORMULA.match(cell):
        cell = f"'{cell}"
    if (_INNER_FORMULA_IN_CSV if separator == "," else _INNER_FORMULA).search(cell):
        return " " + _INNER_FORMULA.sub(r"\1'", cell)
    return cell


def unguard_formula(cell: str) -> str:
    if kept := _KEPT_AS_TEXT.fullmatch(cell):
        return kept[1]
    if cell.startswith(" ") and _GUARDED_INNER_FORMULA.search(cell):
        cell = _GUARDED_INNER_FORMULA.sub(r"\1", cell[1:])
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
