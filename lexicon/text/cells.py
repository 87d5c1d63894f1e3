"""The bits of a cell: one folded character and what kind it is, in 31 bits."""

CODE = 0x1FFFFF
INVISIBLE = 0  # the whole cell of every character that shows nothing

LETTER = 1 << 21  # of a script that puts spaces between words
DIGIT = 1 << 22
HAN = 1 << 23
UNSPACED = 1 << 24  # kana, Hangul, Thai and their like
REAL = LETTER | DIGIT | HAN | UNSPACED  # everything else is noise
SPACED = LETTER | DIGIT

# Sits on the character before it. With a REAL bit it makes another letter (ば is not は).
MARK = 1 << 25
SPACE = 1 << 26
CLAUSE = 1 << 27
LINE_BREAK = SPACE | CLAUSE

UPPER = 1 << 28
FOREIGN = 1 << 29  # a Cyrillic or Greek letter
EXPANDS = 1 << 30  # CODE is then an offset into the table of expansions
