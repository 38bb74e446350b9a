"""When months are scored, and when their figures stop changing."""

from datetime import date, timedelta

from planner.planning.periods import end_of_month

SMALL_CATALOGUE = 10_000  # items, which every run scores
DAYS_BETWEEN_SCORES = 7  # of a larger one
MONTHS_FOR_CORRECTIONS, MONTHS_FOR_A_LATE_FEED = 1, 6
ORDERS_FORGOTTEN = timedelta(90)  # after so long without one, they are taken not to be loaded


def is_due(as_of: date, last_scored: date | None, items: int) -> bool:
    """A second run for a date replaces the first, so it scores if that did."""
    if last_scored is None or items <= SMALL_CATALOGUE or as_of == last_scored:
        return True
    return as_of > end_of_month(last_scored) or (as_of - last_scored).days >= DAYS_BETWEEN_SCORES


def is_final(month: date, as_of: date, sales_until: date | None) -> bool:
    """
    >>> january = date(2026, 1, 1)
    >>> [is_final(january, day, day) for day in (date(2026, 2, 28), date(2026, 3, 1))]
    [False, True]
    """
    whole_months_since = 12 * (as_of.year - month.year) + as_of.month - month.month - 1
    has_its_sales = sales_until is not None and sales_until >= end_of_month(month)
    return whole_months_since >= (
        MONTHS_FOR_CORRECTIONS if has_its_sales else MONTHS_FOR_A_LATE_FEED
    )
