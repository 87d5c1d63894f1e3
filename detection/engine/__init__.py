"""Finds listed words in text. Imports no Django. docs/engine.md explains the design.

These hold everywhere:

- Spans count code points of the original text, start included, end excluded.
- Entries and texts are folded by the same table.
- Hits come ordered by start, then end, then word.
- A scan sees each edit wholly or not at all.
- For a given lexicon, time and memory grow in step with the text.

The modules, in the order in which a text meets them:

    API           matcher, hit, selection, masking, markup (HTML)
    Lexicon       listing (entry to items), pattern, index (keys and edits), shared (threads)
    One scan      scanner runs text (folding), the passes below, and found (sorting)
      as written  literal: prefilter, walks, trie, verifier, accents
      broken      broken: fillers, han, han_tables
      English     spelling: blanks, alphabet, english, morphology, slips, english_tables
                  and names: languages, word_filter, language_tables
      by sound    sound: pinyin, readings, chinese, sound_tables
      wildcards   wildcards: wildcard_keys, wildcard_ends
      accidents   machine: stretch, amounts, letter_tables; kana
    Afterwards    regexes, deferred (exact entries, combos, allow phrases), words,
                  passages: likelihood
    Streams       streams, settling, frontier: open_walks
    Scorer        scoring: features, weights
    Support       constants (bit layouts), primitives, arrays, dictionary, gil, compilation

A module with a .pxd file beside it is compiled. The .pxd gives the C types, and the .py is the
only copy of the logic: it runs as it stands where nothing was compiled.
"""

from detection.engine.hit import Hit
from detection.engine.masking import highlight_spans, mask_spans
from detection.engine.matcher import COMPILED, Matcher
from detection.engine.selection import select_hits
from detection.engine.streams import Stream

__all__ = ["COMPILED", "Hit", "Matcher", "Stream", "highlight_spans", "mask_spans", "select_hits"]
