"""Dates as people type them, to the day, the month or only the year."""

import datetime
import re
from collections.abc import Iterable

from core.tables.numbers import Ambiguous
from core.tables.problems import quoted

MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
TIME_OF_DAY = re.compile(
    r"(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$"
)
YEAR_LAST = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)")
YEAR_FIRST = (
    re.compile(r"(\d{4})(?:\.0+)?"),
    re.compile(r"(\d{4})[-/](\d{1,2})"),
    re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})"),
    re.compile(r"(\d{4})(\d\d)(\d\d)?"),
)
SERIAL_EPOCH = datetime.date(1899, 12, 30)
FIRST_YEAR, LAST_YEAR = 1800, 2200


def full_year(two_digits: int) -> int:
    """The latest year with these last digits that is not after next year."""
    latest = datetime.date.today().year + 1
    return latest - (latest - two_digits) % 100


def latest_day() -> datetime.date:
    """The last day that is not in the future in any time zone."""
    return datetime.date.today() + datetime.timedelta(days=1)


def date_order(texts: Iterable[str]) -> str:
    """ "dmy" or "mdy" if every date that shows its order agrees; else ""."""
    orders = set()
    for text in texts:
        if match := YEAR_LAST.fullmatch(_without_time(text)):
            first, second = int(match[1]), int(match[3])
            if first > 12 >= second or (match[2] == "." and second <= 12):
                orders.add("dmy")
            elif second > 12 >= first:
                orders.add("mdy")
    return orders.pop() if len(orders) == 1 else ""


def parse_date(text: str, order: str = "") -> tuple[datetime.date, str]:
    """The first day of the period that `text` names, and its precision: "day", "month" or "year"."""
    parts = _parts(_without_time(text), order)
    if parts and FIRST_YEAR <= parts[0] <= LAST_YEAR:
        year, month, day = (*parts, 1, 1)[:3]
        try:
            return datetime.date(year, month, day), ("year", "month", "day")[len(parts) - 1]
        except ValueError:
            pass
    raise ValueError(f"{quoted(text)} is not a date. Write 2024-03-31, 2024-03 or 2024.")


def _without_time(text: str) -> str:
    return TIME_OF_DAY.sub("", text[:60].lower())


def _year(digits: str) -> int:
    return full_year(int(digits)) if len(digits) == 2 else int(digits)


def _parts(text: str, order: str) -> tuple[int, ...]:
    """Year, then month and day as far as they are given; empty if `text` has no known form."""
    if match := next(filter(None, (form.fullmatch(text) for form in YEAR_FIRST)), None):
        return tuple(int(part) for part in match.groups() if part)
    if match := re.fullmatch(r"(\d{1,2})[-/.](\d{4})", text):
        return int(match[2]), int(match[1])
    if match := re.fullmatch(r"([1-6]\d{4})(\.\d+)?", text):
        return (SERIAL_EPOCH + datetime.timedelta(int(match[1]))).timetuple()[:3]
    if match := YEAR_LAST.fullmatch(text):
        first, second = int(match[1]), int(match[3])
        if not order and first != second and max(first, second) <= 12:
            raise Ambiguous(
                f"In {quoted(text)} the day or the month may come first. "
                "Settle it with --date-order dmy or --date-order mdy."
            )
        day_first = order == "dmy" if order else first > 12
        return (_year(match[4]), second, first) if day_first else (_year(match[4]), first, second)
    return _parts_with_month_name(text)


def _parts_with_month_name(text: str) -> tuple[int, ...]:
    words = re.findall(r"[^\W\d]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text))
    months = [MONTHS[word] for word in words if word in MONTHS]
    numbers = [word for word in words if word.isdecimal() and len(word) <= 4]
    if len(months) != 1 or len(numbers) not in (1, 2) or len(words) != len(numbers) + 1:
        return ()
    year, *day = numbers if len(numbers[0]) == 4 else numbers[::-1]
    return _year(year), months[0], *map(int, day)
