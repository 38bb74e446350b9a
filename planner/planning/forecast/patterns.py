"""Learn what the catalogue's items share, in one pass over the chunks for each thing."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from math import ceil
from typing import Any

import numpy as np

from planner.planning.arrays import Floats, Ints
from planner.planning.chunks import Chunks
from planner.planning.forecast import falls, seasons, weekdays
from planner.planning.forecast.buckets import Buckets, sums_by
from planner.planning.forecast.events import Events
from planner.planning.forecast.factors import CohortFactors, Patterns, Seen
from planner.planning.forecast.grains import GRAINS, longest_history
from planner.planning.forecast.learned_events import Evidence
from planner.planning.history.daily import cohorts
from planner.planning.history.feeds import Feeds, history_starts, window_ends
from planner.planning.inputs import Inputs, RunParameters
from planner.planning.periods import MEAN_DAYS

Prepared = tuple[Inputs, tuple[Seen, ...]]
"""A chunk, with what has been seen in each of its cohorts."""


def learn_patterns(
    catalogue: Chunks[Inputs], feeds: Feeds, parameters: RunParameters, sellers: Mapping[int, int]
) -> tuple[Patterns, Chunks[Prepared]]:
    """`sellers` is the number of selling items with each kind of period."""
    buckets = {period: Buckets.of(period, feed) for period, feed in feeds.periods.items()}
    known = Patterns(buckets, parameters.learned_events)
    given: dict[str, Any] = {"feeds": feeds, "parameters": parameters}

    looked = catalogue.map(partial(_weekdays, known=known, **given))
    if found := [pair for part in looked.gather(_by_location) for pair in part]:
        known = replace(
            known, weekdays=weekdays.learn(*map(np.concatenate, zip(*found, strict=True)))
        )
    if known.event_names:
        looked = catalogue.beside(looked).map(partial(_events, known=known, **given))
        sums = looked.gather(partial(_by_name, names=len(known.event_names)))
        known = replace(known, events=np.sum(sums, axis=0))
    prepared = catalogue.beside(looked)
    long = {each: sellers[each] for each in buckets if seasons.can_be_learned(buckets[each])}
    seen = prepared.gather(partial(_seasons, known=known, sellers=long, **given))
    learned = {
        period: seasons.learn(evidence, buckets[period], parameters.moving_days)
        for period in long
        for evidence in [[own for part in seen for own in part[period]]]
    }
    trusted = {period: own for period, own in learned.items() if own}
    return replace(known, seasons=trusted), prepared


def look_again(
    inputs: Inputs, learned: Patterns, feeds: Feeds, parameters: RunParameters
) -> Prepared:
    """See in one chunk what `learn_patterns` would, with as much known at each step as it had."""
    known = Patterns(learned.buckets, learned.event_names)
    seen = _weekdays(inputs, known, feeds, parameters)
    if known.event_names:
        known = replace(known, weekdays=learned.weekdays)
        seen = _events((inputs, seen), known, feeds, parameters)
    return inputs, seen


def factors_of(
    chunk: Prepared, known: Patterns, feeds: Feeds, parameters: RunParameters, days: int = 0
) -> Iterator[CohortFactors]:
    """For each cohort of a chunk: over so many days, or else over all that anything looks at."""
    spans = {
        period: days
        or max(
            parameters.span,
            ceil(longest_history(period, parameters) * MEAN_DAYS[period]),
            _days_to_learn_from(known, period),
        )
        for period in GRAINS
    }
    inputs, seen = chunk
    start, end = history_starts(inputs, feeds), window_ends(inputs.items, feeds, parameters.as_of)
    events = Events.of(inputs, known.event_names, known.events, _of_events(seen))
    for place, cohort in enumerate(cohorts(inputs, start, end, spans)):
        yield CohortFactors(cohort, known, seen[place] if seen else Seen(), events)


def _of_events(seen: tuple[Seen, ...]) -> list[Evidence]:
    return [own.events for own in seen if own.events]


def _days_to_learn_from(known: Patterns, period: int) -> int:
    """For events, seasons or last year's falls, of which the falls need the fewest days."""
    days = known.buckets[period].past_days if period in known.buckets else 0
    return days if known.event_names or days > falls.LEAST_DAYS else 0


def _weekdays(
    inputs: Inputs, known: Patterns, feeds: Feeds, parameters: RunParameters
) -> tuple[Seen, ...]:
    recent = factors_of((inputs, ()), known, feeds, parameters, weekdays.DAYS)
    return tuple(own.look_at_weekdays() for own in recent)


def _by_location(seen: tuple[Seen, ...]) -> list[tuple[Ints, Floats]]:
    found = [own.weekdays for own in seen if own.weekdays]
    return [
        sums_by(own.location_id, own.evidence * own.is_first_hand[:, None, None])[:2]
        for own in found
    ]


def _events(
    chunk: Prepared, known: Patterns, feeds: Feeds, parameters: RunParameters
) -> tuple[Seen, ...]:
    return tuple(own.look_at_events() for own in factors_of(chunk, known, feeds, parameters))


def _by_name(seen: tuple[Seen, ...], names: int) -> Floats:
    return sum((own.by_name(names) for own in _of_events(seen)), np.zeros((names, 2)))


def _seasons(
    chunk: Prepared,
    known: Patterns,
    sellers: Mapping[int, int],
    feeds: Feeds,
    parameters: RunParameters,
) -> dict[int, list[seasons.Evidence]]:
    found: dict[int, list[seasons.Evidence]] = {period: [] for period in sellers}
    for own in factors_of(chunk, known, feeds, parameters) if sellers else ():
        if (period := own.cohort.calendar.period) in sellers:
            found[period].append(seasons.evidence(own.season_sales, sellers[period]))
    return found
