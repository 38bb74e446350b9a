"""A run's warning of late customer orders. It is stored as text, among the run's other warnings."""

from planner.presenting.words import some_of

POINTER = "See `planner outlook --late`."


def late_in_words(order_numbers: list[str]) -> list[str]:
    """The warning, if there are any."""
    numbers = sorted(set(order_numbers))
    if not numbers:
        return []
    orders = "customer order cannot" if len(numbers) == 1 else "customer orders cannot"
    return [f"{len(numbers):,} {orders} be met in time: {some_of(numbers)}. {POINTER}"]


def is_of_late_orders(warning: str) -> bool:
    """
    >>> is_of_late_orders(*late_in_words(["SO-7"])), is_of_late_orders("The plan is 2 days old.")
    (True, False)
    """
    return warning.endswith(POINTER)
