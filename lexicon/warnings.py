from django.utils.translation import gettext as _

from lexicon.models import Kind, Match
from lexicon.text import fold, is_common_word
from lexicon.text.folding import fold_entry


def word_warning(text: str, kind: str, match: str) -> str:
    """Return a warning if the word is likely to cause many false hits, or else an empty string."""
    if kind == Kind.ALLOW or match in (Match.COMBO, Match.REGEX):
        return ""
    if not any(character.isalpha() or character.isdecimal() for character in fold_entry(text)):
        return ""  # a symbol: ㈠ does not hit 一
    folded = fold(text).strip()
    if match == Match.WILDCARD and "*" in folded:
        kept = "".join(filter(str.isalnum, folded))
        if 0 < len(kept) < (3 if kept.isascii() else 2):
            return _("This wildcard has so few characters that it will hit many innocent texts.")
        text = folded.strip("*")
    if len(folded) == 1 and folded.isalnum():
        return _("This is a single character, so it will hit many innocent texts.")
    if is_common_word(text.strip()):
        return _("This is a very common word, so it will hit many innocent texts.")
    return ""
