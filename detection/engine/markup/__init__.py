"""Reads HTML as a browser does, and masks or highlights it without changing a tag.

    page      what the rest of the program uses: the shown texts, masking and highlighting
    reading   the tokenizer of the HTML standard (section 13.2.5), with positions
    elements  as much of tree construction as decides how the next characters are read
    shown     a text, and where in the HTML each of its characters comes from

The standard library's parser reports no positions inside tags, reads broken markup unlike a
browser, and in many releases of Python takes quadratic time on it.
"""

from detection.engine.markup.page import FORMATS, Page, check_format
from detection.engine.markup.reading import BOUNDARY
from detection.engine.markup.shown import ShownText

__all__ = ["BOUNDARY", "FORMATS", "Page", "ShownText", "check_format"]
