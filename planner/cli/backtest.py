"""`planner backtest`."""

from datetime import date
from typing import Annotated, Any

import typer

from planner.cli.options import Format, FormatOption, connected, date_option
from planner.cli.output import print_rows, progress_bar, say
from planner.presenting.rows import Rows

app = typer.Typer()

OUTCOMES = """
    method fill_rate value_fill_rate in_time stock_value unsold_value unsold_share annual_total_cost
""".split()
OF_METHODS = ["method", "service_asked", "coverage", "forecast_error", "bias"]
MONEY = ("stock_value", "unsold_value", "annual_total_cost")
LEGEND = """\
Fill rate: the share of units served from stock, and then of their value.
In time: the share of deliveries that came before a stockout. Stock value: on an average day.
Unsold: money spent on units that were still there 90 days after they arrived.
Coverage: the share of waits whose demand stayed within the reorder point.
Forecast error: how far expected demand was off, over what sold. Bias: above 0 is too high."""
COST = "Total cost: lost margin and carrying cost, of the items that have a margin."


@app.command()
def backtest(
    weeks: Annotated[int, typer.Option(min=6, max=260, help="How much history to replay.")] = 26,
    as_of: Annotated[date | None, date_option("--as-of", "End the replay before this.")] = None,
    form: FormatOption = Format.table,
) -> None:
    """Replay your own history, show what each setting would have delivered, and recommend one."""
    from planner.use_cases.planning.backtest import backtest

    with connected() as (database, config), progress_bar("Replaying") as progress:
        result = backtest(database, as_of or config.today(), weeks, progress)
    records, recommended = result.rows.records(), result.recommendation
    if form is Format.table:
        _print_table(records, OUTCOMES)
        print()
        _print_table([row for row in records if not row["policy"]], OF_METHODS)
    else:
        print_rows(result.rows, form)
    is_costed = records[0]["annual_total_cost"] is not None
    legends = [LEGEND, COST] if is_costed else [LEGEND]
    say("\n".join([*result.notes, *legends]))
    say("\n  ".join([f"\nRecommendation: {recommended.advice}", *recommended.reasons]))
    if recommended.command:
        say(f"To set it: {recommended.command}")


def _print_table(records: list[dict[str, Any]], columns: list[str]) -> None:
    rows = Rows(columns, [[_shown(name, row[name]) for name in columns] for row in records])
    if len((known := rows.without_empty_columns(*columns)).columns) > 1:
        print_rows(known)


def _shown(column: str, value: Any) -> Any:
    if value is None or column == "method":
        return value
    if column in MONEY:
        return round(value, 0)
    return (f"{value:+.1%}" if column == "bias" else f"{value:.1%}").rjust(max(len(column), 7))
