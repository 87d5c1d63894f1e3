"""The layout of a cell: one folded character and its class flags, in 31 bits.

30      29      28    27     26    25   24       23  22    21     20..0
EXPANDS FOREIGN UPPER CLAUSE SPACE MARK UNSPACED HAN DIGIT LETTER CODE

For example, the cell of "É" is `ord("e") | LETTER | UPPER`.
"""

CODE = 0x1FFFFF
INVISIBLE = 0  # the whole cell of every invisible character

LETTER = 1 << 21  # of a script that puts spaces between words
DIGIT = 1 << 22
HAN = 1 << 23
UNSPACED = 1 << 24  # kana, Hangul, Thai and their like
REAL = LETTER | DIGIT | HAN | UNSPACED  # everything else is noise
SPACED = LETTER | DIGIT

# A combining mark. With a REAL bit it makes another letter (ば is not は).
MARK = 1 << 25
SPACE = 1 << 26
CLAUSE = 1 << 27
LINE_BREAK = SPACE | CLAUSE

UPPER = 1 << 28
FOREIGN = 1 << 29  # a Cyrillic or Greek letter
EXPANDS = 1 << 30  # CODE is then an offset into the table of expansions
# Once a cell has been expanded, the same bit says that its character was enclosed, as ㊣ and ① are.
ENCLOSED = EXPANDS

# The regional indicators, which are flags in pairs and letters otherwise.
REGIONAL_A = 0x1F1E6
REGIONAL_Z = 0x1F1FF
