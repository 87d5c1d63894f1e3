"""Numbers shared by the compiled modules, which get them as C constants."""

# A pattern is a header and then an entry's cells. The header holds their count and these bits.
LENGTH = 0xFFFF
ANYWHERE = 1 << 16
EXACT = 1 << 17
ALLOW = 1 << 18
SOUNDS = 1 << 19  # match by sound, given three characters or more
SHORT_SOUNDS = 1 << 20  # match by sound at any length
INITIALS = 1 << 21  # also match the pinyin initials
ABBREVIATION = 1 << 22  # this pattern is those initials

# On a real cell of a pattern, about the entry's own gap before it.
WORD_BREAK = 1 << 26
PAUSE = 1 << 27  # the gap holds a clause mark, so the text may have one there too
# On the first cells of an entry with accents: a hash of it as it was written. See accents.py.
ACCENT_SHIFT = 28
ACCENT_BITS = 4
ACCENT_CELLS = 4

# A cell's code and kind: what makes two cells the same character.
IDENTITY = (1 << 25) - 1

# One trie holds several kinds of key, each under its own root.
LITERAL_ROOT = 1
SINGLE_ROOT = 2
DOUBLED_ROOT = 3
SYMBOL_ROOT = 4
SPELLING_ROOT = 5
SOUND_ROOT = 6
ROOTS = 7

# A trie node. Each child sets the bit of `children` that its symbol & CHILD_BIT chooses.
#
#    63                         34 33                    8 7        0
#   | top of the path's hash      | first output, or 0    | children |
CHILDREN = 0xFF
CHILD_BIT = 7
OUTPUT_SHIFT = 8
LAST_OUTPUT = (1 << 26) - 1
FINGERPRINT_SHIFT = 34

# An output is four numbers that tie a node to an entry whose key ends there.
NEXT = 0
CHECK = 1
ENTRY = 2
PATTERN = 3  # the pattern's offset << PATTERN_SHIFT | PLAIN
PATTERN_SHIFT = 1
OUTPUT_SIZE = 4
PLAIN = 1  # an unbroken occurrence of the key is a hit, with no rule to check

# The fields of a hash that the prefilter uses. prefilter.py draws them.
COARSE_WORD_SHIFT = 48
COARSE_BIT_SHIFT = 42
FINE_WORD_SHIFT = 45
FINE_BIT_SHIFT = 33
OTHER_FINE_BIT_SHIFT = 39
CODE_BITS = 21
# Brings a word's hash down to the 16 bits that `Index.may_start` takes.
FIRST_WORD_SHIFT = 48

# What lies between two real cells.
GAP = 1
SPACE_GAP = 2
CLAUSE_GAP = 4
SENTENCE_GAP = 8
APOSTROPHE_GAP = 16

# A hit is two numbers: start << START_SHIFT | end, and entry << ENTRY_SHIFT | via.
START_SHIFT = 32
ENTRY_SHIFT = 2
VIA = 3
VIA_TEXT = 0
VIA_SPELLING = 1
VIA_SOUND = 2

# Positions filtered at a time: few enough that their candidates stay in the first-level cache.
BLOCK = 1024
# The low bits of a walk's start, which say which symbol it takes in its second reading.
REREAD_BITS = 3
REREAD = (1 << REREAD_BITS) - 1
# On a unit: it is a letter after a letter. The same bit as a cell's LETTER.
MID_WORD = 1 << 21
# Zeros after the last unit, so that no look-ahead needs a bounds check.
PADDING = 8
# Texts from this length on are scanned without the GIL. Getting it back can take 5 ms.
NO_GIL_FROM = 8192
# No entry or allow phrase reaches this many units past a hit, even spelled in pinyin.
LOOK_AHEAD_UNITS = 2048

# A dictionary's slot is a tag << VALUE_BITS | a value. A word's hash gives its bucket and its tag.
BUCKET = 8  # slots that are searched at once
BUCKET_SHIFT = 40
TAG_SHIFT = 18
VALUE_BITS = 10

# What the English dictionary says of a string.
KNOWN = 1
COMMON = 2
PART = 4  # common enough to be one half of a compound
DISTINCT = 8  # nearly every word that contains it is made from it
COMPOUND = 16  # has such a stem after its first letter
INFLECTION = 32
SUFFIX = 64
PARTICLE = 128
EPITHET = 256  # turns a word into a name to call someone
STEMMED = 512  # may be another word with something after it

# What an English word is used for.
SWEARWORD = 1  # people often disguise it
UNMISTAKABLE = 2  # no name or foreign word holds it by accident
INSULTING = 4  # makes an insult of a compound
NAME_ENDING = 8

# A letter's sounds are up to two letters, the second shifted by this.
SOUND_BITS = 8

# What a reading of the text had to assume.
LEET = 1
BLANKED = 2
RESPELLED = 4
CROSSED = 8  # noise or a space
VOWEL_ADDED = 16
E_DROPPED = 32
MISTYPED = 64  # one letter is swapped, doubled, left out or wrong

# Entries and words longer than this are matched only as they are written.
LONGEST_SPELLING = 40
# The most noise, in cells, that a respelled entry may have between two letters.
WIDEST_GAP = 4
# A set of letters has a bit for each, with a as the lowest.
ALL_LETTERS = (1 << 26) - 1

# A character's first reading is in the low bits of its number, and its second from here on.
SECOND = 21
READING = 0x3FF
TONE = 10
# The sound of any Latin letter, which may be the start of pinyin.
LATIN = 0x200
# Set on a syllable that was written in pinyin, to tell it from a Han character's code.
PINYIN = 1 << 21
LONGEST_SOUND = 24
LONGEST_SYLLABLE = 6  # zhuang
LONGEST_CHINESE_WORD = 4
SOUND_CONTEXT = 3  # Han characters that are read on either side of a match

# What the Chinese dictionary says of a string.
WORD_COST = 0xFF
GOES_ON = 0x100  # a longer word starts with it

# What the dictionary of han_tables.py says of a string.
COMMON_PAIR = 1
UNIT = 2  # follows a number or a letter in ordinary text

# What stands between two characters of a word, beyond noise.
PICTURE = 1  # an emoticon or a sticker code
STRAY = 2  # a letter or a short number
LONGEST_FILLER = 24
# Entries longer than this are not found with fillers or split characters.
LONGEST_BROKEN = 16

# The scorer. Stored versions depend on the first four.
FEATURE_BITS = 24
LONG_PASSAGE = 128  # tokens
SHORT_PASSAGE = 20
SHORT_PASSAGE_STEP = 4
# Characters of a long text that are scored at a time, and how many of them two pieces share.
SCORED_PIECE = 8192
SCORED_PIECE_OVERLAP = 1024
SCORE_STEPS = 10_000
