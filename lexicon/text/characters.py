"""Builds the table that gives every code point its cell."""

import re
import sys
import unicodedata
from array import array

from lexicon.text.cells import (
    CLAUSE,
    DIGIT,
    ENCLOSED,
    EXPANDS,
    FOREIGN,
    HAN,
    INVISIBLE,
    LETTER,
    LINE_BREAK,
    MARK,
    REAL,
    REGIONAL_A,
    REGIONAL_Z,
    SPACE,
    UNSPACED,
    UPPER,
)
from lexicon.text.storage import Tables, stored_tables

# Keyed by lower case, so that both cases stay equal. Where the two cases resemble different
# Latin letters (Greek eta, mu, nu, upsilon), the capital decides, since it looks identical.
_LOOK_ALIKES = {
    **dict(zip("авекмнорстухіјѕԁԛԝһүӏ", "abekmhopctyxijsdqwhyl", strict=True)),
    **dict(zip("αβεζηικμνορτυχϳ", "abezhikmnoptyxj", strict=True)),
    **dict(zip("ıȷɑɡɩðʋ", "ijagidv", strict=True)),
    "æ": "ae",
    "œ": "oe",
}
_HIRAGANA = {chr(code): chr(code - 0x60) for code in (*range(0x30A1, 0x30F7), 0x30FD)}
_APOSTROPHES = "’ʼ"
_LINE_BREAKS = "\n\r\v\f\x85\u2028\u2029"
_CLAUSE_MARKS = "。、,.!?;:"
# Unicode calls these letters, but they are blanks and single strokes that are used as padding.
_BLANKS = "\u115f\u1160\u3164\uffa0"
_PADDING = _BLANKS + "\u0640丶丨丿"
_FLAG_TAGS = range(0xE0020, 0xE0080)
# A few ligatures stand for whole phrases, and would multiply the length of a text.
_LONGEST_EXPANSION = 4
_ATTACHED = "\u00ad\U0001f3fb\U0001f3fc\U0001f3fd\U0001f3fe\U0001f3ff"  # soft hyphen, skin tones
_LATIN_NAME = re.compile(
    r"(?:NEGATIVE (?:CIRCLED|SQUARED) )?LATIN "
    r"(?:(?:SMALL|CAPITAL) LETTER|LETTER SMALL CAPITAL) ([A-Z])(?: WITH .*| BAR)?"
)
_UNSPACED_NAME = re.compile(
    "(COMBINING )?(HIRAGANA|KATAKANA|HANGUL|THAI|LAO|KHMER|MYANMAR|TIBETAN|BOPOMOFO|YI)"
)
_HAN_RANGES = ((0x3005, 0x3008), (0x3400, 0x4DC0), (0x4E00, 0xA000), (0xF900, 0xFB00))
_ENCLOSED_RANGES = ((0x2460, 0x2500), (0x2776, 0x2794), (0x3200, 0x3300), (0x1F100, 0x1F300))
_HAN_PLANES = range(0x20000, 0x40000)
_LETTER_MAKING_RANGES = ((0x900, 0x10A0), (0x1780, 0x1800), (0x3099, 0x309B))
_HANGUL_VOWELS_AND_FINALS = range(0x1161, 0x1200)
# Written alone (ㅋㅋ, ㅠㅠ); decomposed, they would join the syllable before them.
_LONE_JAMO = range(0x3131, 0x318F)


def character_tables() -> Tables:
    """Return the cell of each code point, and the expansions: each a count, then its cells."""
    return stored_tables(_characters, "opencc")


def _characters() -> Tables:
    simplified = _simplified_forms()
    table = array("I", range(sys.maxunicode + 1))
    expansions = array("I")
    for code in range(sys.maxunicode + 1):
        character = chr(code)
        if code not in _HAN_PLANES and unicodedata.category(character) in ("Cn", "Co", "Cs"):
            continue
        cells = [_cell(simplified.get(part, part)) for part in _folded(character)]
        if cells[0] & LETTER:
            cells[0] |= UPPER if character.isupper() else 0
            cells[0] |= FOREIGN if 0x370 <= code < 0x530 or 0x1F00 <= code < 0x2000 else 0
        if cells[0] & REAL and any(start <= code < end for start, end in _ENCLOSED_RANGES):
            cells = [cell | ENCLOSED for cell in cells]
        # These take the slow path too, since what they are depends on their neighbours.
        varies = (cells[0] & MARK and cells[0] & REAL) or REGIONAL_A <= code <= REGIONAL_Z
        if len(cells) > 1 or cells[0] & ENCLOSED or varies:
            table[code] = EXPANDS | len(expansions)
            expansions.extend([len(cells), *cells])
        else:
            table[code] = cells[0]
    return table, expansions


def _folded(character: str) -> str:
    if character in _APOSTROPHES:
        return "'"
    if _is_han(ord(character)):
        return unicodedata.normalize("NFC", character)
    if character in _PADDING or ord(character) in _LONE_JAMO or character in "йЙ":
        return character.lower()
    if (digit := unicodedata.digit(character, None)) is not None:
        return str(digit)
    decomposed = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    real = "".join(_plain(part) for part in decomposed if _cell(_plain(part)[0]) & REAL)
    # ™ and ㎏ would add letters to the word before them, and ゛ is no letter at all.
    category = unicodedata.category(character)
    most = 0 if category == "Sk" else 1 if category.startswith("S") else _LONGEST_EXPANSION
    if 0 < len(real) <= most:
        return real
    return decomposed if len(decomposed) == 1 else character


def _plain(character: str) -> str:
    if latin := _LATIN_NAME.fullmatch(unicodedata.name(character, "")):
        return latin[1].lower()
    return _LOOK_ALIKES.get(character) or _HIRAGANA.get(character, character)


def _is_han(code: int) -> bool:
    return code in _HAN_PLANES or any(start <= code < end for start, end in _HAN_RANGES)


def _cell(character: str) -> int:
    code = ord(character)
    if character in _PADDING:
        return INVISIBLE if character in _BLANKS else code
    if _is_han(code):
        return code | HAN
    if character in _LINE_BREAKS:
        return ord("\n") | LINE_BREAK
    if character.isspace():
        return ord(" ") | SPACE
    if character in _CLAUSE_MARKS:
        return code | CLAUSE
    category = unicodedata.category(character)
    script = UNSPACED if _UNSPACED_NAME.match(unicodedata.name(character, "")) else LETTER
    if category.startswith("M") or character in _ATTACHED:
        makes_letter = any(start <= code < end for start, end in _LETTER_MAKING_RANGES)
        return code | MARK | (script if makes_letter else 0)
    if category in ("Cc", "Cf") and code not in _FLAG_TAGS:
        return INVISIBLE
    if category.startswith("L"):
        return code | script | (MARK if code in _HANGUL_VOWELS_AND_FINALS else 0)
    return code | (DIGIT if category == "Nd" else 0)


def _simplified_forms() -> dict[str, str]:
    import opencc

    han = [chr(code) for code in range(0x3400, _HAN_PLANES.stop) if _is_han(code)]
    forms = {"著": "着", "妳": "你"}
    for conversion in ("t2s", "tw2s", "hk2s"):
        converted = opencc.OpenCC(conversion).convert("\n".join(han)).split("\n")
        for character, form in zip(han, converted, strict=True):
            # The regional tables also rewrite everyday simplified characters (么 to 幺).
            regional = conversion != "t2s" and character.encode("gb2312", "ignore")
            if form != character and len(form) == 1 and not regional:
                forms.setdefault(character, form)
    return {character: _final_form(character, forms) for character in forms}


def _final_form(character: str, forms: dict[str, str]) -> str:
    chain = [character]
    while chain[-1] in forms:
        form = forms[chain[-1]]
        if form in chain:
            return min(chain[chain.index(form) :])
        chain.append(form)
    return chain[-1]
