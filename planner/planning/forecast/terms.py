"""What the model may take into account, beside an item's own rates. Each term is a logarithm."""

import numpy as np

from planner.planning.arrays import Floats, ratio
from planner.planning.forecast.features import Features, Horizon
from planner.planning.forecast.grains import Grain

TERMS = (
    *("order_size", "dispersion_3", "dispersion_4", "selling_periods", "periods", "worth"),
    *("trend", "presence", "silence", "one_offs", "age", "since_launch"),
)
FREE_TERMS = ("lift", "size_of_lift", "in_event", "jumpiness")  # neither centred nor limited
OF_THE_SPREAD_ALONE = ("periods", "size_of_lift", "in_event", "jumpiness")
# An item that has gone quiet would otherwise get a wide spread, and a fill rate would stock for it.
OF_THE_MEAN_ALONE = ("presence", "silence")


def log_terms(features: Features, horizon: Horizon, grain: Grain) -> Floats:
    """Items by TERMS. `worth` is NaN for an item with no cost."""
    size, long_run = features.order_size, features.quantity[:, -1]
    dispersion, occurrence = features.likely_dispersion(grain), features.occurrence
    terms: dict[str, Floats] = {
        "order_size": size + 0.001,
        "dispersion_3": ratio(dispersion[:, 0], size) + 0.001,
        "dispersion_4": ratio(dispersion[:, 1], size) + 0.001,
        "selling_periods": occurrence[:, -1] * horizon.exposure + 0.001,
        "periods": horizon.periods,
        "worth": np.where(long_run > 0, long_run * features.unit_worth, np.nan),
        "trend": (features.quantity[:, 1] + 0.05) / (long_run + 0.05),
        "presence": ratio(occurrence[:, 2], occurrence[:, -1]) + 0.1,
        "silence": 1 + features.silence * occurrence[:, -1],  # in the sales that it has missed
        "one_offs": 1 + ratio(features.one_offs, long_run),
        "age": np.maximum(features.age * 1.0, 1),
        "since_launch": np.clip(features.since_launch, 1, grain.novelty),
    }
    return np.column_stack([np.log(terms[name]) for name in TERMS])


def of_a_plain_item(grain: Grain) -> dict[str, dict[str, float]]:
    """For each cause that `explain` names, its terms for an item that is without it."""
    return {
        "one_offs": {"one_offs": 0},
        "newness": {"age": np.inf, "since_launch": np.log(grain.novelty)},
    }


def free_terms(features: Features, horizon: Horizon) -> list[Floats]:
    """Lift is how unlike the last periods the coming ones are."""
    lift = np.log((horizon.learned + 0.05) / (features.lately + 0.05))
    return [lift, np.abs(lift), horizon.in_event, np.log((features.jumpiness + 0.05) / 1.05)]
