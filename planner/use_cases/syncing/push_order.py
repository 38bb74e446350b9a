"""Hand an order to the user's own system, as a draft. However often it is asked, one is made."""

from collections import defaultdict

from planner.config import Config
from planner.db.catalogue import currencies, sources
from planner.db.database import Connection, Database
from planner.db.orders import history, pushes
from planner.errors import Conflict, Refusal
from planner.presenting.words import some_of
from planner.purchasing.order import PurchaseOrder
from planner.purchasing.reading import Which
from planner.sources import source_for, takes_orders
from planner.sources.patience import GaveUp
from planner.sources.source import Draft, DraftLine, Placed, Pushed, TakesOrders
from planner.use_cases.ordering.working import Worked, working_on
from planner.use_cases.syncing.manage_sources import definition_of, holding, without_secrets


def takers(database: Database) -> list[str]:
    """The names of the sources that take orders."""
    with database.snapshot() as connection:
        stored = sources.read_sources(connection)
    return [each.name for each in stored if takes_orders(definition_of(each))]


def push_order(
    database: Database, config: Config, which: Which, to: str | None = None, *, who: str
) -> Worked:
    with holding(database, _target(database, to)) as stored:
        with working_on(database, config, which, who) as work:
            order = work.order
            _check(work.connection, order, stored.name)
            drafts = _drafts(work.connection, order, stored.name)
        if not drafts:
            return Worked(order, f"The {order} is in {order.pushed_as} already.", [])

        definition = definition_of(stored)
        try:
            with without_secrets(definition, f'The {order} was not pushed to "{stored.name}".'):
                source = source_for(definition, config)
                assert isinstance(source, TakesOrders)
                placed = source.push(drafts)
        except GaveUp as failure:
            raise GaveUp(
                f"{failure} It may have arrived all the same. Pushing it again is safe."
            ) from None

        with working_on(database, config, Which(order.id), who) as work:
            done = _note(work.connection, order, stored.name, placed, who)
            pushes.hand_over(work.connection, order.id, stored.id)
            return Worked(work.as_it_is_now(), done, [])


def _target(database: Database, to: str | None) -> str:
    names = takers(database)
    found = [name for name in names if to is None or name.casefold() == to.strip().casefold()]
    if not names:
        raise Refusal(
            "No source takes orders. Nothing was pushed.\n"
            "An administrator adds an Odoo with `planner source add`."
        )
    if len(found) != 1:
        raise Refusal(f"These sources take orders: {some_of(names)}.\nSay which, with --to.")
    return found[0]


def _check(connection: Connection, order: PurchaseOrder, name: str) -> None:
    if not order.supplier:
        raise Refusal(f"The {order} has no supplier. Nothing was pushed.\nEnter it there by hand.")
    if made := [each for each in order.pushes if each.remote_name]:
        if made[0].source != name:
            raise Conflict(f"The {order} is in {order.pushed_as} already.\nNothing was pushed.")
        return
    if not order.recorded_by or (not order.pushes and pushes.given_by(connection, order.po)):
        raise Refusal(
            f"The {order} came from a file or a sync, so your system has it already.\n"
            "Only an order that was recorded here can be pushed."
        )
    if not order.open_lines or any(line.received_quantity for line in order.all_lines):
        raise Conflict(
            f"The {order} is {order.state.replace('_', ' ')}. Nothing was pushed.\n"
            "Only an order of which nothing has come can be."
        )


def _drafts(connection: Connection, order: PurchaseOrder, name: str) -> list[Draft]:
    """One for each location, since an order in the source is delivered to one."""
    lines = defaultdict(list)
    for line in order.open_lines:
        lines[line.location].append(
            DraftLine(line.sku, line.open_quantity, line.due_date, line.unit_cost)
        )
    if order.pushed_as:  # its lines may have been moved to another warehouse there
        begun = {each.location for each in order.pushes}
        lines = defaultdict(list, {each: lines[each] for each in lines.keys() & begun})
    [currency] = currencies.codes_of(connection, [order.currency]).values()
    drafts = []
    for location, its_lines in sorted(lines.items()):
        row = pushes.intend(connection, order.id, location, name)
        known_as = Pushed(order.po, row.token, row.remote_id, row.remote_name)
        drafts.append(Draft(known_as, order.supplier or "", location, currency, its_lines))
    return drafts


def _note(
    connection: Connection, order: PurchaseOrder, name: str, placed: list[Placed], who: str
) -> str:
    known = {each.remote_name for each in order.pushes}
    told = " and ".join(f"{each.order.remote_name} for {each.total}" for each in placed)
    if all(each.order.remote_name in known for each in placed):
        return f'The {order} is in "{name}" already, as {told}.'
    for each in placed:
        pushes.link(connection, each.order.token, each.order.remote_id, each.order.remote_name)
    history.note(connection, order.id, who, [history.Change("pushed", f"to {name}, as {told}")])
    return f'The {order} is now in "{name}", as the draft {told} before tax. Confirm it there.'
