"""Mail an order to its supplier. Only a person's request leads here."""

from threading import Event

from planner.alerts import outbox
from planner.alerts.channels import Channel, read_channels, select_channels
from planner.config import Config
from planner.db.connections.sessions import show_times_in
from planner.db.database import Connection, Database
from planner.db.orders import history, lines, mails
from planner.errors import Conflict, Refusal
from planner.purchasing.letter import Letter, version_of, write_letter
from planner.purchasing.order import PurchaseOrder
from planner.purchasing.reading import Which, find_order
from planner.purchasing.revisions import contents_of, revision_of
from planner.use_cases.operating.deliver import deliver_to
from planner.use_cases.ordering.show_orders import purchase_order
from planner.use_cases.ordering.working import Worked, working_on

ADD_A_SERVER = "planner channel add orders 'mailtos://USER:PASSWORD@HOST?from=ADDRESS' --for-orders"


def draft_letter(
    database: Database, config: Config, which: Which, *, again: bool = False
) -> Letter:
    """What would go. An order that the supplier has, as it is, goes only if asked for `again`."""
    from planner.alerts.apprise_services import sender_of  # slow to load

    with database.snapshot() as connection:
        show_times_in(connection, config.timezone.key)
        order = find_order(connection, which)
        _check_that_it_can_go(order, config, again)
        sender = sender_of(_mail_server(connection))
    return write_letter(order, sender)


def send_letter(database: Database, config: Config, letter: Letter, *, who: str) -> Worked:
    """Store the mail, and make a first attempt at it. If that fails, it is tried as alerts are."""
    document, message = letter.document, letter.message
    with working_on(database, config, Which(document.order.id), who) as work:
        order, connection = work.order, work.connection
        if version_of(order) != letter.version:
            raise _changed_meanwhile(order)
        server = _mail_server(connection)
        work.withdraw_mail("it was sent anew")
        lines.fix_prices(connection, order.id)
        outbox.add_messages(connection, server, [message])
        mails.add(
            connection,
            order.id,
            revision=document.revision.number,
            recipients=message.recipients,
            contents=contents_of(order),
            sent_by=who,
            message_id=message.id,
        )
        sent = f"{document.number} to {', '.join(message.recipients or ())}"
        history.note(connection, order.id, who, [history.Change("sent", sent)])
    deliver_to(database, config, server, Event(), wait=True)
    order = purchase_order(database, config, Which(order.id))
    mail = next(mail for mail in order.mails if mail.message_id == message.id)
    if mail.state == "delivered":
        return Worked(order, f"Sent order {sent}.", [])
    cause = f": {mail.last_error.removesuffix('.')}" if mail.last_error else ""
    return Worked(order, f"Order {sent} is not delivered yet{cause}. It will be tried again.", [])


def send_as_seen(
    database: Database, config: Config, order_id: int, version: str, *, again: bool, who: str
) -> Worked:
    """The letter that an earlier request has shown."""
    letter = draft_letter(database, config, Which(order_id), again=again)
    if letter.version != version:
        raise _changed_meanwhile(letter.document.order)
    return send_letter(database, config, letter, who=who)


def withdraw_letter(database: Database, config: Config, which: Which, *, who: str) -> Worked:
    with working_on(database, config, which, who) as work:
        if not work.withdraw_mail("before it was delivered"):
            raise Conflict(
                f"No mail of {work.order} is waiting. Nothing was changed.\n"
                "To take back one that has gone, cancel the order and send that."
            )
        return Worked(work.as_it_is_now(), f"Withdrew the mail of {work.order}.", [])


def mail_state(order: PurchaseOrder, config: Config) -> str:
    """In words."""
    if not order.mails:
        return "It has not been mailed."
    mail = order.mails[-1]
    what = f"Revision {mail.revision} was sent" if mail.revision else "It was sent"
    when = f"{mail.sent_at.astimezone(config.timezone):%Y-%m-%d %H:%M}"
    cause = f" ({mail.last_error})" if mail.last_error else ""
    outcomes = {
        "pending": f"It is not delivered yet{cause}.",
        "failed": f"It could not be delivered{cause}.",
        "withdrawn": "It was withdrawn before it was delivered.",
    }
    sentences = [f"{what} to {', '.join(mail.recipients)} by {mail.sent_by} at {when}."]
    if mail.state in outcomes:
        sentences.append(outcomes[mail.state])
    if not revision_of(order).last_mail:
        sentences.append("The order has changed since.")
    return " ".join(sentences)


def _changed_meanwhile(order: PurchaseOrder) -> Conflict:
    return Conflict(
        f"The {order} has been changed or sent since you looked at it. Nothing more was sent.\n"
        "Check it as it is now."
    )


def _check_that_it_can_go(order: PurchaseOrder, config: Config, again: bool) -> None:
    if not order.supplier:
        raise Refusal(
            f"The {order} has no supplier to mail it to. Nothing was sent.\n"
            "Print it, or pass on its PDF yourself."
        )
    if revision_of(order).is_sent and not again:
        raise Conflict(
            f"The {order} has not changed since it was sent. Nothing more was sent. "
            f"{mail_state(order, config)}\nTo send another copy, pass --again."
        )
    if not (order.open_lines or order.mails or order.cancelled_here):
        raise Conflict(f"Nothing is open on {order}: it is {order.state}.\nNothing was sent.")


def _mail_server(connection: Connection) -> Channel:
    """The one for orders, or else the only one that mails alerts."""
    servers = [each for each in read_channels(connection, select_channels()) if each.is_mail]
    found = [each for each in servers if each.for_orders] or servers
    if len(found) != 1:
        cause = "Several channels send mail" if found else "No mail server is set up"
        raise Refusal(
            f"{cause}. Nothing was sent.\nAn administrator names the one for orders: {ADD_A_SERVER}"
        )
    return found[0]
