"""`planner calc`."""

from typing import Annotated, Any

import typer

from planner.cli.options import Format, FormatOption
from planner.cli.output import print_rows
from planner.presenting.rows import Rows

app = typer.Typer()

METHODS = "A method, such as normal_lead_time or min_max; or eoq, turnover or stockout-cost."
Typed = str | None  # checked by the use case, whose messages say more than the parser's


def _in(unit: str, help_text: str) -> Any:
    return typer.Option(metavar=unit, help=help_text, show_default=False)


@app.command()
def calc(
    context: typer.Context,
    method: Annotated[str, typer.Argument(help=METHODS)],
    avg_demand: Annotated[Typed, _in("UNITS", "Mean demand in a day.")] = None,
    std_demand: Annotated[Typed, _in("UNITS", "Its standard deviation.")] = None,
    max_demand: Annotated[Typed, _in("UNITS", "Its maximum.")] = None,
    lead_time: Annotated[Typed, _in("DAYS", "Mean time from order to receipt.")] = None,
    std_lead_time: Annotated[Typed, _in("DAYS", "Its standard deviation.")] = None,
    max_lead_time: Annotated[Typed, _in("DAYS", "Its maximum.")] = None,
    review_days: Annotated[Typed, _in("DAYS", "Between chances to order. Default 0.")] = None,
    service_level: Annotated[Typed, _in("SHARE", "Default 0.95.")] = None,
    safety_days: Annotated[Typed, _in("DAYS", "For days_of_demand. Default 7.")] = None,
    safety_stock: Annotated[Typed, _in("UNITS", "For fixed.")] = None,
    min_level: Annotated[Typed, _in("UNITS", "For min_max.")] = None,
    max_level: Annotated[Typed, _in("UNITS", "The order-up-to level.")] = None,
    order_cover_days: Annotated[Typed, _in("DAYS", "Of demand in one order. Default 30.")] = None,
    order_cost: Annotated[Typed, _in("MONEY", "Of placing one order.")] = None,
    unit_cost: Annotated[Typed, _in("MONEY", "Of one unit.")] = None,
    holding_rate: Annotated[Typed, _in("SHARE", "Of unit cost, a year. Default 0.25.")] = None,
    rounding: Annotated[Typed, _in("UNITS", "The step of levels. Default 1.")] = None,
    cost_of_sales: Annotated[Typed, _in("MONEY", "For turnover: in a year.")] = None,
    stock_value: Annotated[Typed, _in("MONEY", "For turnover: on average.")] = None,
    days_out: Annotated[Typed, _in("DAYS", "For stockout-cost: without stock.")] = None,
    unit_margin: Annotated[Typed, _in("MONEY", "For stockout-cost: lost on a unit.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Work out a formula from typed figures. Needs no database."""
    from planner.use_cases.planning.calculate import calculate

    typed = {
        name: value for name, value in context.params.items() if name not in ("method", "form")
    }
    steps = calculate(method, typed)
    if form is Format.table:
        rows = Rows(("figure", "value", "working"), [(s.name, s.value, s.working) for s in steps])
    else:
        names = ("figure", "value", "formula", "numbers")
        rows = Rows(names, [(s.name, s.value, s.formula, s.numbers) for s in steps])
    print_rows(rows, form)
