"""The common Han characters, for patterns that tell Chinese from other text."""

import re

HAN_RANGE = "\u3400-\u9fff"

has_han = re.compile(f"[{HAN_RANGE}]").search
