"""`planner order send`."""

from typing import TYPE_CHECKING, Annotated

import typer

from planner.cli.options import connected, user_name
from planner.cli.orders.arguments import Po, Whose
from planner.cli.orders.show import hand_over
from planner.cli.output import agrees, say
from planner.errors import Refusal
from planner.presenting.words import one_line

if TYPE_CHECKING:
    from planner.purchasing.letter import Letter

app = typer.Typer()


@app.command()
def send(
    po: Po,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask first.")] = False,
    again: Annotated[bool, typer.Option("--again", help="Another copy, unchanged.")] = False,
    undo: Annotated[
        bool, typer.Option("--undo", help="Withdraw a mail that is not delivered yet.")
    ] = False,
    supplier: Whose = None,
) -> None:
    """Show the mail that takes an order to its supplier, and send it if you agree."""
    from planner.purchasing.reading import Which
    from planner.use_cases.ordering.send_order import draft_letter, send_letter, withdraw_letter

    which = Which(po, supplier)
    with connected() as (database, config):
        if undo:
            worked = withdraw_letter(database, config, which, who=user_name())
        else:
            letter = draft_letter(database, config, which, again=again)
            _show(letter)
            if not (yes or agrees("Send it?")):
                raise Refusal("Nothing was sent.\nAnswer yes to send it, or pass --yes.")
            worked = send_letter(database, config, letter, who=user_name())
    say(worked.done)


def _show(letter: "Letter") -> None:
    for label, text in letter.envelope.items():
        print(one_line(f"{label}: {text}"))
    print(f"\n{letter.message.body}\n")
    order = letter.document.order
    hand_over(order)
    for caution in (each for each in letter.cautions if each not in order.cautions):
        say(caution)
