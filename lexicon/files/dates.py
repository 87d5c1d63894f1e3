"""Reads dates as people and spreadsheets spell them."""

import re
import unicodedata
import warnings
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from dateutil import parser
from django.utils import timezone
from django.utils.translation import gettext as _

from lexicon.files.flags import advice
from lexicon.files.records import excerpt

DATE_ORDERS = ("dmy", "mdy")
_YEAR_LAST = re.compile(r"(\d{1,2}) ?([./ -]) ?(\d{1,2}) ?\2 ?(\d{4}|\d{2})(?![\d:])(.*)")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+", re.IGNORECASE)
_TIME_FIRST = re.compile(r"^(\d{1,2}:[\d:]+(?: ?[AP]M)?)[, ]+(.+)", re.IGNORECASE)
_END_OF_DAY = re.compile(r"(?<=[ T])24:00(?::00)?(?![\d:])")
_CHINESE_SPELLINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\(?(北京|台北|臺北|香港|中国标准)(时间|時間)\)?", " +08:00"),
        (r"\s*[年月]\s*", "-"),
        (r"[日号號]|\(?(星期|周|週)[一二三四五六日天]\)?", " "),
        (r"[点點]半", ":30"),
        (r"[时時点點](?=\d)|分(?=\d)", ":"),
        (r"[时時点點]", ":00"),
        (r"[分秒整]", ""),
        (r"晚上\s*12:00(:00)?", " 24:00"),
        (r"中午\s*(?=1[01]:)|(下午|晚上|中午)\s*(?=(1[3-9]|2\d):)", " "),
        (r"(?:上午|早上|凌晨)\s*([\d:]+)", r" \1 AM"),
        (r"(?:下午|晚上|中午)\s*([\d:]+)", r" \1 PM"),
        # dateutil reads GMT+8 as POSIX does, as eight hours behind.
        (r"(?:GMT|UTC)\s*(?=[+-]\d)", ""),
        # Go and JavaScript follow the offset with the zone's name.
        (r"([+-]\d\d:?\d\d) +(\(.*\)|[A-Z]{3,5})$", r"\1"),
    )
]


def date_order_shown(value: str) -> str | None:
    """Return the order of day and month, if this date can be read in only one."""
    if match := _YEAR_LAST.fullmatch(_tidy(value)):
        if int(match[1]) > 12 >= int(match[3]):
            return "dmy"
        if int(match[3]) > 12 >= int(match[1]):
            return "mdy"
    return None


def parse_moment(value: str, order: str | None = None) -> datetime:
    """Parse a time, in the server's zone unless it has an offset. A ValueError says why not."""
    text = _tidy(value)
    if match := _YEAR_LAST.fullmatch(text):
        text = _year_first(match, order)
    try:
        moment = _parse(text)
        if not 1970 <= moment.year <= 9999:
            raise ValueError(moment.year)
        if timezone.is_naive(moment):
            moment = timezone.make_aware(moment, timezone.get_default_timezone())
        # Any zone must be able to show it, 9999-12-31 23:59 included.
        return min(moment, datetime(9999, 12, 31, tzinfo=UTC)).astimezone(UTC)
    except (ValueError, ArithmeticError, parser.UnknownTimezoneWarning):
        raise ValueError(
            _('"%(value)s" is not a date. Write it like 2031-12-25 or 2031-12-25 18:00.')
            % {"value": excerpt(value)}
        ) from None


def _tidy(value: str) -> str:
    text = _WEEKDAY.sub("", unicodedata.normalize("NFKC", value[:100]).strip().lstrip("'"))
    return _TIME_FIRST.sub(r"\2 \1", text)


def _year_first(match: re.Match[str], order: str | None) -> str:
    first, mark, second, year, time = match.groups()
    if len(year) == 2 and order is None:
        raise ValueError(
            _('The date "%(value)s" has a two-digit year. Write it like 2031-12-25.')
            % {"value": excerpt(match[0])}
        )
    order = order or date_order_shown(match[0])
    if order is None and (mark == "." or int(first) == int(second) or int(first) > 12):
        order = "dmy"
    if order is None:
        raise ValueError(
            advice(
                _(
                    'The date "%(value)s" could be day first or month first. '
                    "Write it like 2031-12-25, or choose the date order (--date-order)."
                )
            )
            % {"value": excerpt(match[0])}
        )
    day, month = (first, second) if order == "dmy" else (second, first)
    return f"{year if len(year) == 4 else '20' + year}-{month:0>2}-{day:0>2}{time}"


def _parse(text: str) -> datetime:
    if re.fullmatch(r"[3-9]\d{4}([.,]\d+)?", text):  # a spreadsheet's count of days
        days = float(text.replace(",", "."))
        return datetime(1899, 12, 30) + timedelta(seconds=round(days * 86400))
    if re.fullmatch(r"20\d{10}(\d\d)?", text):
        return datetime.strptime(text.ljust(14, "0"), "%Y%m%d%H%M%S")
    if re.fullmatch(r"[1-4]\d{9}(\d{3}|\.\d+)?", text) and not _is_date_and_hour(
        text
    ):  # Unix time, in seconds or milliseconds
        return datetime.fromtimestamp(int(text[:10]), UTC)
    if text.isdigit() and len(text) != 8:
        raise ValueError(text)
    with suppress(ValueError):
        return datetime.fromisoformat(text)
    for pattern, replacement in _CHINESE_SPELLINGS:
        text = pattern.sub(replacement, text)
    if _END_OF_DAY.search(text):
        return _parse(_END_OF_DAY.sub("00:00", text)) + timedelta(days=1)
    if not re.search(r"\d{4}|\d-[A-Za-z]{3}-\d", text):
        raise ValueError(text)
    if year_first := re.match(r"(\d{4})[./ -] ?(\d{1,2})[./ -] ?(\d{1,2})\.?(.*)", text):
        year, month, day, time = year_first.groups()
        # Checked here, or dateutil would swap an impossible month with the day.
        text = f"{datetime(int(year), int(month), int(day)):%Y-%m-%d} {time.lstrip('T')}"
    with warnings.catch_warnings():
        warnings.simplefilter("error", parser.UnknownTimezoneWarning)
        # dateutil fills in what is missing and guesses the order, so ask twice, differently.
        moment = parser.parse(text, default=datetime(2000, 1, 1))
        day_first = not re.match(r"\d{4}", text)
        if moment != parser.parse(text, default=datetime(2004, 3, 3), dayfirst=day_first):
            raise ValueError(text)
    return moment


def _is_date_and_hour(digits: str) -> bool:
    """Say whether digits such as 2031122518 could be a date and hour as well as a Unix time."""
    return bool(re.fullmatch(r"20\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d", digits))
