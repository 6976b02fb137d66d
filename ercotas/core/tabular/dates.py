"""The ways in which dates and clock times are written."""

import calendar
import datetime as dt
import re

_MONTHS = {
    name.lower(): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
} | {"sept": 9}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = [
    re.compile(pattern)
    for pattern in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<month>\d\d?)(?P<mark>[-/.])(?P<day>\d\d?)(?P=mark){_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/ ]?(?P<month>[a-z]{{3,9}})\.?,?[-/ ]?{_YEAR}",
        rf"(?P<month>[a-z]{{3,9}})\.?[- ](?P<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[- ]){_YEAR}",
    )
]
_STAMP = re.compile(
    r"(?P<date>.+?)(?:t|,? )(?P<hour>\d\d?)"
    r"(?::(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?|(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<offset>z|utc|gmt|[-+]\d\d(?::?[0-5]\d)?)?"
)
_SERIAL = re.compile(r"[2-7]\d{4}(?:\.\d+)?")  # 1954 to 2119, so that a year or an hour is no date.
_SERIAL_ZERO = dt.datetime.combine(dt.date(1899, 12, 30), dt.time())
_NO_DATE = "This is not a date. Write it as 2024-11-30 or 11/30/2024."
_IN_FIGURES = re.compile(r"(\d\d?)([-/.])(\d\d?)\2\d\d")
DAY_FIRST = (
    "Another row puts the day before the month, so this could be either way round. Write year-month-day."
)


def proves_day_first(text: str) -> bool:
    match = _IN_FIGURES.match(text)
    return match is not None and int(match[3]) <= 12 < int(match[1]) <= 31


def is_reversible(text: str) -> bool:
    """Whether it is read month first, but would be another date if the day came first."""
    if not (match := _IN_FIGURES.match(text)) or match[2] == ".":
        return False
    month, day = int(match[1]), int(match[3])
    return month != day and max(month, day) <= 12


def parse(text: str) -> dt.datetime:
    """A date with or without a time. It has a zone only if the text gives an offset."""
    text = _WEEKDAY.sub("", " ".join(text.lower().split()))
    if len(text) > 60:
        raise ValueError(_NO_DATE)
    if _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + dt.timedelta(seconds=round(float(text) * 86400))
    if stamp := _STAMP.fullmatch(text):
        return dt.datetime.combine(_day(stamp["date"]), dt.time(), _zone(stamp["offset"])) + _clock(stamp)
    return dt.datetime.combine(_day(text), dt.time())


def _day(text: str) -> dt.date:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    if not match or not (match["month"].isdigit() or match["month"] in _MONTHS):
        raise ValueError(_NO_DATE)
    year, month, day = (
        int(match["year"]),
        _MONTHS.get(match["month"]) or int(match["month"]),
        int(match["day"]),
    )
    if len(match["year"]) == 2:
        year += 2000 if year < 69 else 1900
    mark = match.groupdict().get("mark")
    if mark == "." and month != day and max(month, day) <= 12:
        raise ValueError("The day and the month could be either way round. Write the date as year-month-day.")
    if mark and day <= 12 < month:
        # Dots always mean day first. With slashes, the file's other dates would be misread as US ones.
        if mark != ".":
            raise ValueError(
                "The month must come before the day. Write the date as 11/30/2024 or 2024-11-30."
            )
        month, day = day, month
    if not 1900 <= year <= 2200:
        raise ValueError("The year must be from 1900 to 2200.")
    try:
        return dt.date(year, month, day)
    except ValueError:
        raise ValueError("There is no such date in the calendar.") from None


def _clock(stamp: re.Match[str]) -> dt.timedelta:
    hour, minute, second = (int(stamp[part] or 0) for part in ("hour", "minute", "second"))
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0) or (stamp["half"] and hour > 12):
        raise ValueError("There is no such time of day.")
    if stamp["half"]:
        hour = hour % 12 + (12 if stamp["half"] == "p" else 0)
    return dt.timedelta(hours=hour, minutes=minute, seconds=second + float(f"0.{stamp['fraction'] or 0}"))


def _zone(offset: str | None) -> dt.timezone | None:
    if not offset:
        return None
    if offset.isalpha():
        return dt.UTC
    size = dt.timedelta(hours=int(offset[1:3]), minutes=int(offset[3:].lstrip(":") or 0))
    if size > dt.timedelta(hours=14):
        raise ValueError("There is no such offset from UTC.")
    return dt.timezone(-size if offset[0] == "-" else size)
