"""What planning one chunk needs to know about all the others."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from planner.planning import lead_times, sales
from planner.planning.calibrated.samples import stride_for
from planner.planning.chunks import Chunks
from planner.planning.feeds import Feeds, feeds_of, history_starts, window_ends
from planner.planning.inputs import Brief, Inputs
from planner.planning.levels import DAYS_TO_CALIBRATE
from planner.planning.periods import DAY


@dataclass(frozen=True)
class Survey:
    feeds: Feeds
    suppliers: lead_times.SupplierReceipts
    last_of_each_class: tuple[sales.Rank, ...]
    large_sale: float  # few items usually sell more than this in a day
    sample_stride: int


def survey(catalogue: Chunks[Inputs], brief: Brief) -> Survey:
    reach, receipts = zip(*catalogue.gather(partial(_reach, brief=brief)), strict=True)
    feeds = Feeds.merged(list(reach))
    sellers = pl.concat(catalogue.gather(partial(_sellers, feeds=feeds, brief=brief)))
    return Survey(
        feeds,
        lead_times.merge_supplier_receipts(list(receipts)),
        sales.last_of_each_class(sellers["value"].to_numpy(), sellers["key"]),
        sellers["usual_sale"].quantile(0.95, "lower") or 0,
        stride_for(int(sellers["days_to_sample"].sum())),
    )


def _reach(inputs: Inputs, brief: Brief) -> tuple[Feeds, lead_times.SupplierReceipts]:
    return feeds_of(inputs), lead_times.supplier_receipts(inputs, brief)


def _sellers(inputs: Inputs, feeds: Feeds, brief: Brief) -> pl.DataFrame:
    items = inputs.items
    end = window_ends(items, feeds, brief.as_of)
    sold = sales.sold(inputs, end, brief)
    days = np.minimum(end - history_starts(inputs, feeds) + 1, max(brief.all_history_days))
    to_sample = np.maximum(days - DAYS_TO_CALIBRATE, 0) * (items.planned & (items.period == DAY))
    key = pl.Series(items.key.tolist(), dtype=pl.String)
    sellers = pl.DataFrame({"key": key, "days_to_sample": to_sample, **vars(sold)})
    return sellers.filter(pl.col("usual_sale") > 0)
