"""Who is told what. Messages enter the outbox in the transaction whose work they report."""

from collections.abc import Iterator, Sequence
from datetime import date

import sqlalchemy as sa

from planner.alerts import digest, messages, outbox
from planner.alerts.channels import Channel, read_channels, select_channels
from planner.alerts.checks import CheckedAlert, ToCheck, fields_of, read_checks
from planner.alerts.messages import News
from planner.db.buying.alerts import Alert, having_ids
from planner.db.buying.checks import alert_costs
from planner.db.catalogue.codes import spelling
from planner.db.results.current_plan import existing_run


def announce(connection: sa.Connection, news: News) -> None:
    """Tell every channel, whatever its filters."""
    for channel in _channels(connection):
        outbox.add(connection, channel, news)


def announce_opened(
    connection: sa.Connection, ids: Sequence[int], warning: str | None = None
) -> None:
    caution = {"warning": warning} if warning else {}
    for channel, share in _shares(connection, _channels(connection), ids):
        alerts, to_check = _with_checks(connection, share)
        title = digest.title(alerts, to_check, warning)
        text, *shorter = digest.texts(alerts, to_check, warning)
        news = News("alerts.opened", {"alerts": alerts} | caution, title, text, shorter, "alerts")
        outbox.add(connection, channel, news)


def announce_resolved(connection: sa.Connection, ids: Sequence[int]) -> None:
    """Only to webhooks: a system must close what it opened, but a person has nothing to do."""
    webhooks = [channel for channel in _channels(connection) if channel.is_webhook]
    for channel, alerts in _shares(connection, webhooks, ids):
        outbox.add(connection, channel, News("alerts.resolved", {"alerts": alerts}, rows="alerts"))


def announce_late_feeds(
    connection: sa.Connection, run_id: int, as_of: date, details: dict[str, str]
) -> None:
    for channel in _channels(connection):
        own = channel.location and spelling(connection, "location", channel.location)
        its = {at: detail for at, detail in details.items() if not channel.location or at == own}
        if its:
            outbox.add(connection, channel, messages.late_feed(run_id, as_of, its))


def _with_checks(
    connection: sa.Connection, alerts: list[Alert]
) -> tuple[list[CheckedAlert], ToCheck]:
    """Each with the fields of its doubt. The doubtful come first, and the dearest of them."""
    run_id = existing_run(connection).id
    lines = alert_costs(connection, run_id, [alert["id"] for alert in alerts])
    costs = {
        line["id"]: line["unit_cost"] and line["unit_cost"] * line["order_quantity"]
        for line in lines
    }
    doubtful = [line for line in lines if line["to_check"]]
    doubtful.sort(key=lambda line: -(costs[line["id"]] or 0))
    found = read_checks(connection, run_id, [line["item_id"] for line in doubtful])
    checks = {line["id"]: found.get(line["item_id"]) for line in doubtful}
    place = {alert_id: number for number, alert_id in enumerate(checks)}
    in_order = sorted(alerts, key=lambda alert: place.get(alert["id"], len(place)))
    return (
        [CheckedAlert(**alert, **fields_of(checks.get(alert["id"]))) for alert in in_order],
        ToCheck.of(list(costs.values()), [line["to_check"] for line in lines]),
    )


def _channels(connection: sa.Connection) -> list[Channel]:
    """Held, so that the removal of one cannot fail a run that is writing to it."""
    told = select_channels().filter_by(for_orders=False)
    return read_channels(connection, told.with_for_update(read=True, key_share=True))


def _shares(
    connection: sa.Connection, channels: Sequence[Channel], ids: Sequence[int]
) -> Iterator[tuple[Channel, list[Alert]]]:
    """Each channel with the alerts that pass its filters, if any do."""
    if not (channels and ids):
        return
    alerts = having_ids(connection, ids)
    for channel in channels:
        share = alerts
        for kind, code in (("supplier", channel.supplier), ("location", channel.location)):
            if code:
                stored = spelling(connection, kind, code)
                share = [alert for alert in share if stored and alert.get(kind) == stored]
        if share:
            yield channel, share
