"""What the plan says of an item's links."""

import polars as pl

from planner.planning.arrays import Floats, ratio, totals
from planner.planning.flows import Flows
from planner.planning.forecast.outlook import Expected
from planner.planning.inputs import Items


def describe_links(items: Items, flows: Flows, demand: Expected, days: Floats) -> pl.DataFrame:
    """Columns of item_plans: each source's share of an item's demand over its days to cover."""
    days = days.clip(1)
    units = flows.weight * demand.own.over(days[flows.target], rows=flows.item)
    share = ratio(units, demand.path.over(days)[flows.target])
    elsewhere = items.location_id[flows.item] != items.location_id[flows.target]
    usual = totals(flows.target, flows.weight * demand.own.rate[flows.item] * elsewhere, len(items))
    rows = pl.DataFrame(
        {
            "item_id": items.item_id[flows.target],
            "id": items.item_id[flows.item],
            "share": share.round(6),
            "counted_elsewhere": ratio(usual, demand.path.rate).round(6)[flows.target],
        }
    )
    return (
        rows.sort("share", "id", descending=[True, False])
        .group_by("item_id")
        .agg(pl.first("counted_elsewhere"), source_item_ids="id", source_shares="share")
    )
