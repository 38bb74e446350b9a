"""Totals and subtotals, anywhere in a file. A row is one only if it equals the sum above it.

The decimal mark is not known yet, so every sum is kept twice, once for each mark.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from planner.importing.kinds import Kind
from planner.importing.values.numbers import MARKS, as_number
from planner.presenting.words import one_line

FIRST_CELL = "first cell"
ROWS_LOOKED_BACK = 1000  # into the block before, for the start of a group
LINES_NAMED = 5

_WORD = (
    r"(?:(?:grand|sub|report|overall)[- ]?)?"
    r"(?:totals?|sum|result|(?:zwischen|gesamt)?summe|gesamt|(?:gesamt)?ergebnis|totaal|totale"
    r"|total général|sous-total)"
)
_BARE = rf"(?i)^(?:\*+|{_WORD}\s*(?:\(.*\))?\s*:?)$"
_LABEL = rf"(?i)^\*+(?:$| )|^{_WORD}(?:$|[\s:(])|\s{_WORD}\s*:?$"
# The cells that tell a row from its group's total, which leaves some of them blank.
_PARTICULARS = ("location", "date", "detail", "po", "order_date")


def is_label(text: pl.Expr) -> pl.Expr:
    return text.str.contains(_LABEL).fill_null(False)


class Totals:
    def __init__(self, kind: Kind, figures: Sequence[str]) -> None:
        """`figures` are the columns that a total adds up."""
        self._kind, self._figures = kind, figures
        self._sum = np.zeros(len(MARKS))
        self._starts = [{0} for _ in MARKS]
        """In hundredths, the sum so far at the start of the file and after each total."""
        self._has_rows = False
        self._lines: list[int] = []
        # Rows that could pass for data wait until all of their sort have been seen.
        self._held: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._unequal: Counter[str] = Counter()
        self._doubt: dict[str, Any] | None = None

    def left_out_of(self, blocks: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
        before = None
        for block, is_last in _with_last_marked(block for block in blocks if block.height):
            yield self._sift(block, before, is_last).drop(FIRST_CELL)
            before = block.tail(ROWS_LOOKED_BACK)
        data = self._held_data()
        self._lines += {row["line"] for rows in self._held.values() for row in rows} - {
            row["line"] for row in data
        }
        if data and before is not None:
            yield pl.DataFrame(data, before.schema).drop(FIRST_CELL)

    def notes(self) -> list[str]:
        notes, lines = [], sorted(self._lines)
        if len(lines) == 1:
            notes.append(f"Left out line {lines[0]}, which is a total.")
        elif lines:
            named = ", ".join(map(str, lines[:LINES_NAMED]))
            if len(lines) > LINES_NAMED:
                named += ", ..."
            notes.append(f"Left out {len(lines):,} totals, on lines {named}.")
        if row := self._doubt:
            notes.append(
                f'Line {row["line"]}: "{one_line(row["sku"])[:60]}" is not the sum of the rows '
                "above it, so it was read as a SKU."
            )
        return notes

    def _sift(
        self, block: pl.DataFrame, before: pl.DataFrame | None, is_last: bool
    ) -> pl.DataFrame:
        rows = block if before is None else pl.concat([before, block])
        rows = self._with_signs(rows)
        suspect = rows["suspect"].tail(block.height)
        if not suspect.any():
            self._sum += self._values(block).to_numpy().sum(axis=0)
            self._has_rows = True
            return block

        rows = self._with_group_sums(pl.concat([rows, self._values(rows)], how="horizontal"))
        rows = rows.tail(block.height)
        ordinary = np.where(suspect.to_numpy()[:, None], 0, rows.select(*MARKS).to_numpy())
        so_far, done, gone = np.cumsum(ordinary, axis=0), np.zeros(len(MARKS)), list[int]()
        last_ordinary = max((~suspect).arg_true(), default=-1)
        for place, row in zip(
            suspect.arg_true(), rows.filter(suspect).iter_rows(named=True), strict=True
        ):
            self._sum, done = self._sum + so_far[place] - done, so_far[place]
            self._has_rows |= place > len(gone)
            if self._is_total(row, closing=is_last and place > last_ordinary):
                gone.append(row["line"])
        self._sum += so_far[-1] - done
        self._has_rows |= block.height > len(gone)
        return block.remove(pl.col("line").is_in(gone))

    def _with_signs(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Add what makes a row a `suspect`, and whether it is as `whole` as the row above."""
        particulars = [name for name in _PARTICULARS if name in rows]
        # A sale with a date and no location is a sale, made somewhere else.
        telling = [
            name
            for name in particulars
            if self._kind.name == "stock" or name != "location" or "date" not in rows
        ]
        sku = pl.col("sku") if "sku" in rows else pl.lit(None, pl.String)
        texts = [sku, pl.col(FIRST_CELL), *map(pl.col, particulars)]
        thinner = pl.any_horizontal(
            False,
            *(pl.col(name).is_null() & pl.col(name).shift().is_not_null() for name in telling),
        )
        nothing_new = pl.all_horizontal(
            True,
            *(
                pl.col(name).is_null() | (pl.col(name) == pl.col(name).shift())
                for name in particulars
            ),
        ).fill_null(False)
        rows = rows.with_columns(
            label=pl.coalesce(pl.when(is_label(text)).then(text) for text in texts),
            sku_above=sku.shift(),
            unnamed=sku.is_null() & nothing_new & ("sku" in rows),
            unlabelled=(sku == sku.shift()).fill_null(False) & thinner & nothing_new,
            thinner=thinner,
        )
        label = pl.col("label")
        dated = pl.col("date").ne_missing(label) if "date" in rows else True
        whole = (sku.is_not_null() | ("sku" not in rows)) & ~pl.col("thinner") & dated
        rows = rows.with_columns(
            whole=whole & pl.col("fault").is_null(), bare=label.str.contains(_BARE)
        )
        # A name such as "Total Care" beside a SKU is a name.
        labelled = label.is_not_null() & (~pl.col("whole") | pl.col("bare") | (label == sku))
        by_sum = (pl.col("unnamed") | pl.col("unlabelled")) & bool(
            self._figures and self._kind.figure
        )
        return rows.with_columns(suspect=labelled.fill_null(False) | by_sum)

    def _values(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Each row's figures added up, under each decimal mark. NaN if one is no number."""
        sums = np.zeros((rows.height, len(MARKS)))
        for name in self._figures:
            cells = rows[name].fill_null("0")
            if not (whole := cells.cast(pl.Int64, strict=False)).has_nulls():
                sums += whole.to_numpy()[:, None]
                continue
            texts = cells.unique().to_frame("text")
            figure = pl.col("text").str.replace("^[-\u2013\u2014]$", "0")
            for column, mark in enumerate(MARKS):
                numbers = texts.select(as_number(figure, mark, "money")).to_series()
                sums[:, column] += cells.replace_strict(texts["text"], numbers).to_numpy()
        return pl.DataFrame(sums, list(MARKS), orient="row")

    def _with_group_sums(self, rows: pl.DataFrame) -> pl.DataFrame:
        """Add the value `above`, and the sums of the `groups` of a SKU or place that end there."""
        sums = [
            (pl.col(mark) * ~pl.col("suspect")).cum_sum().over(pl.col(name).rle_id()).shift()
            for mark in MARKS
            for name in ("sku", *_PARTICULARS)
            if name in rows
        ]
        return rows.with_columns(
            above=pl.concat_list(pl.col(*MARKS).shift()),
            groups=pl.concat_list(sums or [pl.lit(None, pl.Float64)]),
        )

    def _is_total(self, row: dict[str, Any], *, closing: bool) -> bool:
        """Judge a suspect, and keep the sums up to date."""
        value, label = np.array([row[mark] for mark in MARKS]), row["label"]
        sort = label if row["whole"] else "" if row["unlabelled"] and not label else None
        if label and (row["fault"] or all(row[name] is None for name in self._figures)):
            # It has no figure to check. In a list of SKUs, only a closing row is let go.
            others = (row[name] for name in self._kind.columns if name in row)
            alone = row["fault"] or all(cell in (None, label) for cell in others)
            if alone and (self._kind.figure or (closing and row["bare"]) or not row["whole"]):
                self._lines.append(row["line"])
                return True
        elif self._has_rows and self._adds_up(row, value):
            for starts, total in zip(self._starts, self._sum, strict=True):
                starts.add(_hundredths(total))
            if sort is None:
                self._lines.append(row["line"])
            else:
                self._held[sort].append(row)
            return True
        if sort is not None:
            self._unequal[sort] += 1
        if label and label == row.get("sku") and (row["bare"] or not row["whole"]):
            self._doubt = self._doubt or row
        self._sum += value
        return False

    def _adds_up(self, row: dict[str, Any], value: np.ndarray[Any, Any]) -> bool:
        if all(row[name] is None for name in self._figures):
            return False
        if np.isnan(self._sum).all():  # a bad row above hides the sum
            return bool(row["label"]) and not row["whole"]
        only_repeats = np.isclose(np.array(row["above"], dtype=float), value).any()
        if only_repeats and not (row["label"] or row["thinner"] or self._lines):
            return False  # more likely a second row like it that has lost its SKU
        names_its_group = row["sku_above"] and row["sku_above"] in (row["label"] or "")
        if not row["whole"] or (names_its_group and not row["bare"]):
            groups = np.array(row["groups"], dtype=float)
            if np.isclose(groups[:, None], value, rtol=1e-12, atol=0.011).any():
                return True
        if self._starts_at(self._sum - value):
            return True
        if row["whole"]:
            return False
        returned = sum(np.array([each[mark] for mark in MARKS]) for each in self._held_data())
        return self._starts_at(self._sum + returned - value)

    def _starts_at(self, sums: Iterable[float]) -> bool:
        """Within a hundredth, since a report rounds each of its figures."""
        return any(
            not math.isnan(start) and not starts.isdisjoint(_hundredths(start) + np.arange(-1, 2))
            for starts, start in zip(self._starts, sums, strict=True)
        )

    def _held_data(self) -> list[dict[str, Any]]:
        """The rows that added up by chance: as many of their sort did not."""
        by_chance = (sort for sort in self._unequal if self._unequal[sort] >= len(self._held[sort]))
        return [row for sort in by_chance for row in self._held[sort]]


def _hundredths(value: float) -> int:
    return round(100 * value) if math.isfinite(value) else 0


def _with_last_marked(blocks: Iterator[pl.DataFrame]) -> Iterator[tuple[pl.DataFrame, bool]]:
    current = next(blocks, None)
    while current is not None:
        following = next(blocks, None)
        yield current, following is None
        current = following
