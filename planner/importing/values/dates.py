"""A column of dates, and the question whether its day or its month comes first."""

import re
from datetime import date
from zoneinfo import ZoneInfo

import polars as pl

from planner.errors import Refusal
from planner.importing.kinds import Field
from planner.importing.options import ImportOptions
from planner.importing.values import calendar, clock
from planner.importing.values.column import TEXT, VALUE, Column, Example, distinct
from planner.planning.periods import end_of_month

FIRST_YEAR, LAST_YEAR = 1900, 2199
NO_DATE = r"^(?:0+[-/.]?0+[-/.]?0+|0001-01-01|1753-01-01|01[/.]01[/.](?:0001|1753))$"
NO_END = r"^9999[-/.]?12[-/.]?31$|^(?:31[-/.]12|12[-/.]31)[-/.]9999$|^2958465$"
NEVER = r"(?i)^(?:[-\u2013\u2014./ ]+|0|n/?a|n\.a\.|no|none|null|never|no expiry|not applicable)$"
EPOCH = date(1970, 1, 1)  # what some systems write for no date, as others do an earlier day
DAY_PART = TEXT.str.replace(calendar.TIME, "")
TYPED_DATE = r"^[0-9]{4}-([0-9]{2}-[0-9]{2}) [0-9:]{8}$"
RIVALS: tuple[tuple[calendar.Order, calendar.Order], ...] = (
    ("day first", "month first"),
    ("month first", "day first"),
)
Verdict = tuple[date | None, str | None]


class DateColumn(Column):
    def __init__(self, field: Field, file_name: str, options: ImportOptions) -> None:
        super().__init__(field, file_name, options)
        if options.date_format is not None:
            _check_format(options.date_format, needs_day=options.period != "month")
        self._order: calendar.Order = "day first"
        self.others_show: set[calendar.Order] = set()
        """What the file's other columns of dates show. It counts where this one shows nothing."""
        self._all_figures: dict[str, int] = {}
        """The dates such as 1/2/2026, each with the first line that has it."""
        self._typed: set[str] = set()
        """The month and day of each date that a workbook holds as a date."""
        self._verdicts: dict[str, Verdict] = {}
        self._forms: dict[str, None] = {}
        self._zone, self._in_utc = ZoneInfo("UTC"), False
        self._offsets: set[int] = set()
        """Of the times that name their clock. Midnight is how some programs write a mere date."""

    def count_days_in(self, zone: ZoneInfo, *, times_are_utc: bool) -> None:
        self._zone, self._in_utc = zone, times_are_utc

    @property
    def is_by_another_clock(self) -> bool:
        return bool(self._offsets) and not clock.is_clock_of(self._zone, self._offsets)

    def written_days(self, texts: pl.Series) -> pl.Series:
        """The dates as they stand, whatever the user's day was."""
        days = texts.str.replace(calendar.TIME, "")
        known = {text: day for text, (day, _) in self._verdicts.items()}
        return days.replace_strict(known, default=None, return_dtype=pl.Date)

    def survey(self, cells: pl.DataFrame) -> None:
        if clock.is_local(self._zone):
            timed = cells["text"].filter(cells["text"].str.contains(":", literal=True)).unique()
            stamps = clock.stamps(timed, in_utc=self._in_utc).remove("is_midnight")
            self._offsets.update(stamps["offset"].drop_nulls().unique())
        self._typed.update(cells["text"].str.extract(TYPED_DATE).drop_nulls().unique())
        cells = distinct(cells.filter(TEXT.str.contains("^[0-9]{1,2}[-/.]")))
        days = distinct(cells.with_columns(DAY_PART))
        for line, text in days.filter(TEXT.str.contains(calendar.ALL_FIGURES)).iter_rows():
            self._all_figures.setdefault(text, line)

    @property
    def shows(self) -> set[calendar.Order]:
        """The orders that some date of the column can be read only in."""
        return {order for order, other in RIVALS if self._only(order, other)}

    def settle(self, *, favour_point: bool) -> None:
        self._check_for_swapped_days()
        if self.options.date_format:
            return
        day_first = self._only("day first", "month first")
        month_first = self._only("month first", "day first")
        if day_first and month_first:
            doubt = (
                f'has the month first, but "{day_first.text}" on line {day_first.line} '
                "has the day first"
            )
            raise self._ask(month_first, doubt, "%d/%m/%Y", "%m/%d/%Y")
        shown = self.shows or self.others_show
        self._order = "month first" if shown == {"month first"} else "day first"
        if self._year_may_be_first():
            text, line = next(iter(self._all_figures.items()))
            doubt = "may begin with the year or end with it"
            raise self._ask(Example(line, text), doubt, "%y/%m/%d", "%d/%m/%y", "%m/%d/%y")
        if len(shown) != 1:
            for text, line in self._all_figures.items():
                if calendar.in_order(text, "day first") != calendar.in_order(text, "month first"):
                    doubt = "may have the day or the month first, and no other date tells which"
                    raise self._ask(Example(line, text), doubt, "%d/%m/%Y", "%m/%d/%Y")

    def _check_for_swapped_days(self) -> None:
        """An American spreadsheet turns 12/02 into 2 December, and leaves 13/02 as text."""
        typed = [text.split("-") for text in self._typed]
        may_be_swapped = all(day <= "12" for _, day in typed) and any(a != b for a, b in typed)
        left_as_text = self._all_figures and not any(
            calendar.in_order(text, "day first") and calendar.in_order(text, "month first")
            for text in self._all_figures
        )
        if may_be_swapped and left_as_text:
            text, line = next(iter(self._all_figures.items()))
            raise self._question(
                Example(line, text),
                "is text, while the dates up to the 12th are date cells, so a spreadsheet may "
                "have swapped their day and month",
                "Import the file that it opened, or check those dates and make all of them dates.",
            )

    def _only(self, order: calendar.Order, other: calendar.Order) -> Example | None:
        for text, line in self._all_figures.items():
            if calendar.in_order(text, order) and not calendar.in_order(text, other):
                return Example(line, text)
        return None

    def _year_may_be_first(self) -> bool:
        """26/02/13 and 26/02/14 are a year apart if the year is last, and a day if it is first."""
        last = [calendar.in_order(text, self._order) for text in self._all_figures]
        first = [calendar.in_order(text, "year first") for text in self._all_figures]
        if not first or not all(first):
            return False
        return _span(first) < _span(last)

    def _ask(self, example: Example, doubt: str, *formats: str) -> Refusal:
        """The formats are offered with the example's own separator and length of year."""
        gap = re.findall(r"\D+", example.text)[0]
        year = "%Y" if example.text[-4:].isdigit() else "%y"
        flags = [
            f'--date-format "{each.replace("/", gap).replace("%Y", year)}"' for each in formats
        ]
        return self._question(example, doubt, f"Pass {' or '.join(flags)}.")

    def _read(self, cells: pl.DataFrame) -> pl.DataFrame:
        cells = cells.with_columns(day=DAY_PART)
        days = cells["day"].unique().sort()
        self._verdicts |= {day: self._judge(day) for day in days if day not in self._verdicts}
        self.form = f"dates, {' and '.join(sorted(self._forms))}" if self._forms else ""
        schema = {"day": pl.String, "value": pl.Date, "fault": pl.String}
        read = pl.DataFrame([(day, *self._verdicts[day]) for day in days], schema, orient="row")
        cells = cells.join(read, on="day")
        return self._in_users_zone(cells) if self._offsets else cells

    def _in_users_zone(self, cells: pl.DataFrame) -> pl.DataFrame:
        cells = cells.with_columns(clock.stamps(cells["text"], in_utc=self._in_utc)["minute"])
        moments = cells.select("value", "minute").drop_nulls().unique()
        days = [clock.day_in(self._zone, *moment) for moment in moments.iter_rows()]
        moments = moments.with_columns(own=pl.Series(days, dtype=pl.Date))
        if not self.notes and (moments["own"] != moments["value"]).any():
            self.notes.append(
                f"Each {self.field.name} is the day that it was in {self._zone.key}, which for "
                "some is not the day as written. PLANNER_TIMEZONE sets that zone."
            )
        cells = cells.join(moments, ["value", "minute"], "left")
        return cells.with_columns(value=pl.coalesce("own", VALUE))

    def _judge(self, text: str) -> Verdict:
        day, form = self._date_and_form(text)
        if self.field.is_last_day:
            is_beyond = day and not EPOCH < day <= date(LAST_YEAR, 12, 31)
            if is_beyond or any(re.match(none, text) for none in (NO_DATE, NO_END, NEVER)):
                return None, None
            if day and form == "whole months":
                day, form = end_of_month(day), "months, for their last day"
        if self.field.may_be_open:
            is_far = re.match(NO_END, text) or (day and day.year > LAST_YEAR)
            if re.match(NO_DATE, text) or (is_far and self.field.name == "valid_to"):
                return None, None
        if day is None:
            given = self.options.date_format
            return None, f"is not a date of the form {given}" if given else "is not a date"
        if not FIRST_YEAR <= day.year <= LAST_YEAR:
            return None, f"is not a date from {FIRST_YEAR} to {LAST_YEAR}"
        if form == "whole months" and self.options.period != "month":
            return None, "is a month, not a day; monthly demand needs --period month"
        self._forms[form] = None
        return day, None

    def _date_and_form(self, text: str) -> tuple[date | None, str]:
        if given := self.options.date_format:
            day, form = calendar.in_format(text, given), given
        else:
            day, form = calendar.in_order(text, self._order), self._order
        if day:
            return day, form
        if day := calendar.day_number(text):
            self.notes = self.notes or [
                f'{self.field.name} "{text}" was taken for a spreadsheet\'s number for {day}.'
            ]
            return day, "day numbers"
        return calendar.self_evident(text) or (calendar.whole_month(text), "whole months")


def _span(days: list[date | None]) -> int:
    numbers = [day.toordinal() for day in days if day]
    return max(numbers, default=0) - min(numbers, default=0)


def _check_format(date_format: str, *, needs_day: bool) -> None:
    """A format must give back the date that it wrote. One with no year would give 1900."""
    sample = date(2031, 12, 25 if needs_day else 1)
    try:
        written = re.sub(calendar.TIME, "", sample.strftime(date_format))
        works = calendar.in_format(written, date_format) == sample
    except (ValueError, re.error):
        works = False
    if not works:
        raise Refusal(
            f'--date-format "{date_format}" does not describe a date.\n'
            'Write %d for the day, %m for the month and %Y or %y for the year, as in "%d/%m/%Y".'
        )
