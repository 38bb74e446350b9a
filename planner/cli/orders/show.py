"""`planner order show`, `list` and `history`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import Format, FormatOption, Supplier, connected
from planner.cli.orders.arguments import Output, Po, Whose
from planner.cli.output import check_ending, print_rows, save, say, to_the_right, with_money
from planner.presenting.rows import Rows
from planner.presenting.words import money, some_of, units

if TYPE_CHECKING:
    from planner.purchasing.order import PurchaseOrder

app = typer.Typer()

ENDINGS = (".pdf", ".xlsx", ".html")
BRIEF = (
    "id po supplier from_location ordered_on recorded_by lines state due_date days_late open_value"
)


@app.command()
def show(po: Po, supplier: Whose = None, output: Output = None) -> None:
    """Show an order as it stands, or write it to a file."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.send_order import mail_state
    from planner.use_cases.ordering.show_orders import purchase_order

    with connected() as (database, config):
        order = purchase_order(database, config, Which(po, supplier))
    say(f"The {order} from {order.source} is {order.state.replace('_', ' ')}.")
    hand_over(order, output)
    if order.mails:
        say(mail_state(order, config))
    if order.pushed_as:
        say(f"It is also in {order.pushed_as}.")


@app.command("list")
def list_(
    limit: Annotated[int, typer.Option(min=1, max=10**9, help="How many to show.")] = 50,
    every: Annotated[
        bool, typer.Option("--all", help="Also those from files and SQL. Late and open come first.")
    ] = False,
    only_open: Annotated[bool, typer.Option("--open", help="All that are open.")] = False,
    supplier: Supplier = None,
    form: FormatOption = Format.table,
) -> None:
    """List the orders that were recorded here, the newest first, or all."""
    from planner.use_cases.operating.preferences import preferences
    from planner.use_cases.ordering.show_orders import all_orders, recorded_orders

    with connected() as (database, config):
        if every or only_open or supplier:
            rows, has_more = all_orders(
                database, config, supplier=supplier, only_open=only_open, most=limit
            )
        else:
            rows, has_more = recorded_orders(database, config, limit), False
        currency = preferences(database).currency
    if form is Format.table:
        rows = with_money(rows.select(*BRIEF.split()), "open_value", currency)
        rows = rows.without_empty_columns("from_location", "recorded_by")
    print_rows(rows, form)
    if has_more:
        say("There are more, which a higher --limit shows.")


@app.command()
def history(po: Po, supplier: Whose = None, form: FormatOption = Format.table) -> None:
    """Show what was done to an order here, when, and by whom."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.show_orders import order_history

    with connected() as (database, config):
        print_rows(order_history(database, config, Which(po, supplier)), form)


def check_output(output: Path | None) -> None:
    if output:
        check_ending(output, ENDINGS)


def hand_over(order: "PurchaseOrder", output: Path | None = None) -> None:
    if output:
        _write(order, output)
    elif order.lines:
        print_rows(_brief(order))
    if cancelled := [str(line) for line in order.all_lines if line.state == "cancelled"]:
        say(f"Cancelled: {some_of(cancelled)}.")
    if order.lines and not order.from_location:
        say("\n".join([f"Total: {order.total.in_words(order.currency)}.", *order.cautions]))


def _write(order: "PurchaseOrder", output: Path) -> None:
    from planner.purchasing.document import Document
    from planner.purchasing.pdf import as_pdf

    document = Document(order)

    def on_paper() -> bytes:
        pdf = as_pdf(document)
        for caution in pdf.cautions:
            say(caution)
        return pdf.content

    def as_a_page() -> bytes:
        from planner.web.printing import as_html

        return as_html(document)

    save(output, dict(zip(ENDINGS, (on_paper, document.as_xlsx, as_a_page), strict=True)))
    say(f"Wrote {output}.")


def _brief(order: "PurchaseOrder") -> Rows:
    """Figures go as text, since a table would round them."""
    lines = order.lines
    columns: dict[str, Sequence[object]] = {
        name: [getattr(line, name) for line in lines]
        for name in ("sku", "supplier_sku", "name", "location")
    }
    columns["due_date"] = [line.expected for line in lines]
    figures = {"quantity": [line.in_packs for line in lines]}
    if any(line.open_quantity != line.quantity for line in lines):
        figures["received"] = [units(line.received_quantity) for line in lines]
        figures["open"] = [units(line.open_quantity) for line in lines]
    if any(line.unshipped_quantity for line in lines):
        figures["not shipped"] = [units(line.unshipped_quantity) for line in lines]
    figures["cost"] = [
        "" if each.cost is None else money(each.cost, order.currency) for each in lines
    ]
    columns |= {name: to_the_right(name, texts) for name, texts in figures.items()}
    return Rows(list(columns), list(zip(*columns.values(), strict=True)))
