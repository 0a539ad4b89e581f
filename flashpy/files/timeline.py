"""The time that each row of a weather file covers, and which rows a run needs."""

import math
import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from flashpy.arrays import Floats, Integers
from flashpy.constants import DAY, HOUR, MOST_SERIES_ROWS
from flashpy.errors import Fault, refusal
from flashpy.files.dates import EPOCH, SECOND, Dates, order_faults, read_dates, spell
from flashpy.files.table import Table, refuse_any
from flashpy.files.weather_columns import Column
from flashpy.files.weather_options import WeatherOptions


@dataclass(frozen=True)
class Timeline:
    """The run needs `count` slots of `interval` seconds from `start`; table row `rows[i]` fills `slots[i]`.

    `seconds` is when each row of the whole table begins, since 1970.
    """

    start: int
    interval: int
    count: int
    rows: Integers
    slots: Integers
    seconds: Integers
    column: int
    notes: tuple[str, ...]
    is_padded: bool = False  # the last slot lies past the file, and borrows the row before it

    def spread(self, values: Floats) -> Floats:
        """A whole column's values in the slots of the run, NaN where there is no row."""
        slots = np.full(self.count, np.nan)
        slots[self.slots] = values[self.rows]
        return slots


def read_timeline(
    table: Table,
    columns: dict[str, Column],
    options: WeatherOptions,
    start_date: datetime | None,
    duration: float | None,
    usual_stamps: str | None = None,
) -> Timeline:
    """`usual_stamps` is the provider's word on which end of a row its time marks."""
    column, cells = _date_cells(table, columns)
    _check_one_table(table, column, cells)
    dates = read_dates(table, column, options.date_order, cells)
    notes = list(dates.notes)
    seconds, interval = _starts(table, column, dates)
    if interval < DAY:
        stamps = options.time_stamps or usual_stamps or ("end" if _hours_run_to_24(cells) else "start")
        seconds = seconds - interval * (stamps == "end")
        notes.append(f"each time marks the {stamps} of its {interval / 60:g} minutes")
    first, last = int(seconds.min()), int(seconds.max()) + interval
    # A download of whole days whose times end its rows has a row of the day before, and lacks its last.
    spare = interval if usual_stamps == "end" and not options.time_stamps and interval < DAY else 0
    begin = first + spare if start_date is None else (start_date - EPOCH) / SECOND
    end = last if duration is None else begin + duration
    if begin < first:
        is_a_row_late = first - begin == interval < DAY
        cure = ", or TIME STAMPS end if times mark the end of a row" if is_a_row_late else ""
        raise refusal(
            f"the record begins on {spell(first)}, after the run's start on {spell(begin)}; "
            f"give a later START DATE{cure}",
            table.origin(int(seconds.argmin()), column),
        )
    if begin >= last or end > last + spare + 1e-3:
        left = f"it covers {(last - begin) / DAY:g} days from {spell(begin)} and the run needs "
        left = f"{left}{(end - begin) / DAY:g}" if begin < last else f"the run starts on {spell(begin)}"
        raise refusal(
            f"the record ends with {spell(last - interval)}, too short for the run: {left}; "
            "shorten the run, start it earlier or extend the record",
            table.origin(int(seconds.argmax()), column),
        )
    phase = int(np.median(seconds % interval))
    start = math.floor((begin - phase) / interval) * interval + phase
    count = max(1, math.ceil((end - 1e-3 - start) / interval))
    if count > MOST_SERIES_ROWS:
        message = f"the run needs {count:,} rows of {interval} s and the limit is {MOST_SERIES_ROWS:,}"
        raise refusal(f"{message}; use longer rows or a shorter run", table.origin(0, column))
    rows = np.flatnonzero((seconds >= start) & (seconds < start + count * interval))
    if len(rows):
        refuse_any(order_faults(table, column, seconds, np.arange(rows[0], rows[-1] + 1)))
    slots, remainders = np.divmod(seconds[rows] - start, interval)
    refuse_any(
        Fault(f"this row is out of step with the others, which are {interval / 60:g} minutes apart; "
              "give rows of equal length", table.origin(row, column))
        for row in rows[remainders != 0]
    )  # fmt: skip
    if is_padded := bool(end > last + 1e-3 and len(rows)):
        rows, slots = np.append(rows, rows[-1]), np.append(slots, count - 1)
    return Timeline(start, interval, count, rows, slots, seconds, column, tuple(notes), is_padded)


def _check_one_table(table: Table, column: int, cells: list[str]) -> None:
    """Open-Meteo writes hourly and daily values as two tables in one file."""
    if (header := table.headings[column].text) in cells:
        raise refusal(
            "a second table begins here; keep only one in the file, such as the hourly or the daily values",
            table.origin(cells.index(header), column),
        )


def _starts(table: Table, column: int, dates: Dates) -> tuple[Integers, int]:
    """When each row begins, and the length of a row."""
    seconds = dates.clock + dates.shift
    steps = np.diff(np.sort(seconds))
    lengths, counts = np.unique(steps[steps > 0], return_counts=True)
    usual = int(lengths[counts.argmax()]) if len(lengths) else int(DAY)
    if usual < DAY - HOUR and DAY % usual == 0:
        return seconds, usual
    # Two or three rows that lie a few days apart are more likely daily ones with a gap.
    longest = DAY + HOUR if len(steps) > 2 else 6 * DAY
    if usual < DAY - HOUR or (len(lengths) and lengths[0] > longest):
        apart = f"{usual / DAY:g} days" if usual > DAY else f"{usual / 60:g} minutes"
        cure = "give a row for each day, or rows that divide a day evenly"
        if usual > 27 * DAY and dates.notes:
            cure += "; if the day and month are swapped, see DATE ORDER"
        raise refusal(f"the rows are {apart} apart; {cure}", table.origin(1, column))
    # A daily row covers its calendar day, at whatever hour the gauge was read.
    day = int(DAY)
    return dates.clock // day * day, day


def _date_cells(table: Table, columns: dict[str, Column]) -> tuple[int, list[str]]:
    """The first column of the date, and each row's date and time as one text."""

    def cells(name: str) -> list[str]:
        column = table.columns[columns[name].index]
        return [cell.strip().removesuffix(".0").removesuffix(",0") for cell in column]

    if "date" not in columns and {"year", "month", "day"} <= columns.keys():
        lead, days = "year", list(map("{}-{}-{}".format, cells("year"), cells("month"), cells("day")))
    elif "date" not in columns and {"year", "day of year"} <= columns.keys():
        lead, days = "year", list(map(_day_of_year, cells("year"), cells("day of year")))
    elif lead := next((name for name in ("date", "day", "time") if name in columns), ""):
        days = cells(lead)
    else:
        message = 'no column holds the date; call one "date", or add COLUMN "its name" IS date'
        raise refusal(message, table.header_origin())
    clock = next((name for name in ("time", "hour") if name in columns and name != lead), None)
    if clock and ":" not in days[0]:
        times = cells(clock)
        if clock == "hour" and "minute" in columns:
            times = list(map("{}:{:0>2}".format, times, cells("minute")))
        times = [f"{time[:-2]}:{time[-2:]}" if time.isdigit() and len(time) > 2 else time for time in times]
        days = [f"{day} {time}".strip() for day, time in zip(days, times, strict=True)]
    return columns[lead].index, days


def _hours_run_to_24(cells: list[str]) -> bool:
    """Hours numbered 1 to 24, with no hour 0, name the end of their rows."""
    hours = {int(hour) for hour in re.findall(r"(?m)[ T]([0-9]{1,2})(?::00){0,2}$", "\n".join(cells))}
    return 24 in hours and 0 not in hours


def _day_of_year(year: str, day: str) -> str:
    if year.isdecimal() and day.isdecimal() and len(year) == 4 and len(day) <= 3 and (year + day).isascii():
        date = str(np.datetime64(year, "D") + int(day) - 1)
        if date.startswith(year):
            return date
    return f"day {day} of {year}"
