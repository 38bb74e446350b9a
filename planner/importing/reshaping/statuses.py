"""Read a row's status columns as one meaning, and do what that means for its kind."""

import re
from collections import defaultdict
from collections.abc import Mapping

import polars as pl

from planner.errors import Refusal
from planner.importing.exports.export import first_reason, is_negative
from planner.importing.formats.sheet import listed
from planner.importing.layout.layout import Layout
from planner.importing.layout.meanings import known
from planner.importing.layout.names import plain, plain_names
from planner.importing.layout.status_columns import StatusColumn
from planner.importing.reshaping.status_words import as_word, meanings, words_for
from planner.importing.values.calendar import looks_like_date
from planner.importing.values.texts import YES_OR_NO
from planner.presenting.words import count, one_line

STATUS = pl.col("status")
SALES = ("shipped", "not shipped", "sale")
FROM_EXPORT = StatusColumn(-1, "the kind of movement")
"""An export may hand on a word that it does not know itself."""


class Statuses:
    def __init__(self, kind: str, layout: Layout, given: Mapping[str, str], file_name: str) -> None:
        self._kind, self._file_name = kind, file_name
        self._columns = {f"status {column.place}": column for column in layout.statuses}
        self._of_every_row = layout.system.every_row
        self._words = words_for(kind) | {
            as_word(word): self._meaning_called(meaning)
            for word, meaning in (*layout.system.statuses.items(), *given.items())
        }
        self._unknown: dict[StatusColumn, dict[str, int]] = defaultdict(dict)
        """The words that are not known, each with its first line."""
        self._understood: set[StatusColumn] = set()
        self._seen: dict[StatusColumn, dict[str, str]] = defaultdict(dict)
        """The words of rows that are sales, each as it is written."""
        self._unusable = 0

    @property
    def places(self) -> dict[str, int]:
        return {name: column.place for name, column in self._columns.items()}

    def applied(self, block: pl.DataFrame) -> pl.DataFrame:
        """The block with one `status`, which holds the meaning, and what follows from that."""
        columns = self._columns | ({"status": FROM_EXPORT} if "status" in block else {})
        if not columns and not self._of_every_row:
            return block
        ranked = meanings(self._kind)
        ranks = [self._ranks(block, name, column, ranked) for name, column in columns.items()]
        if self._of_every_row:
            ranks.append(pl.lit(ranked.index(self._of_every_row), pl.Int8))
        strongest = pl.min_horizontal(ranks)
        block = block.with_columns(
            status=strongest.replace_strict(dict(enumerate(ranked)), return_dtype=pl.String)
        )
        if self._kind == "demand":
            return _without_what_was_not_sold(block)
        if self._kind == "orders":
            return _without_undated_drafts(block)
        if self._kind == "stock":
            unusable = (STATUS == "unusable") & pl.col("on_hand").is_not_null()
            self._unusable += block.filter(unusable).height
            return block.with_columns(
                on_hand=pl.when(unusable).then(pl.lit("0")).otherwise("on_hand")
            )
        return block

    def ask_about_unknown_words(self) -> None:
        for column, words in self._unknown.items():
            if self._is_a_question(column):
                word, line = next(iter(words.items()))
                more = f", nor {listed([*map(one_line, words)][1:])}" if len(words) > 1 else ""
                *first, last = meanings(self._kind)
                to_ignore = ' To ignore the column, pass --column "status=".'
                raise Refusal(
                    f"{self._file_name} line {line}: {listed([one_line(word)])} in "
                    f"{_called(column)} is not a known word{more}. Nothing was imported.\n"
                    f'Say what each means, as in --status "{one_line(word)[:60]}={last}". '
                    f"The meanings are {', '.join(first)} and {last}."
                    + ("" if column == FROM_EXPORT else to_ignore)
                )

    def notes(self) -> list[str]:
        notes = []
        for column, words in self._unknown.items():
            if self._kind == "stock":
                notes.append(
                    f"Counted the rows with {listed([*map(one_line, words)])} in {_called(column)} "
                    'as on hand. If one cannot be used, pass --status "WORD=unusable".'
                )
            else:
                notes.append(f"Ignored {_called(column)}: none of its words is a known status.")
        if self._unusable:
            notes.append(f"Counted {count(self._unusable, 'row')} of unusable stock as zero.")
        return notes + self._notes_on_stages()

    def _notes_on_stages(self) -> list[str]:
        """A list of all transactions has a sale once as an order, and again as an invoice."""
        notes = []
        for column, words in self._seen.items():
            stages = (words.keys() & plain_names(each) for each in known("stages").values())
            found = [words[min(stage)] for stage in stages if stage]
            if len(found) > 1 and "status" not in column.title.lower():
                notes.append(
                    f'Mind "{column.title}": each of {listed(found)} counts as a sale. If they are '
                    f'steps of the same sales, pass --status "{found[0]}=not a sale".'
                )
        return notes

    def _is_a_question(self, column: StatusColumn) -> bool:
        """Stock reports mark rows with all sorts of advice, so there the summary only tells."""
        return self._kind != "stock" and (column.style != "maybe" or column in self._understood)

    def _ranks(
        self, block: pl.DataFrame, name: str, column: StatusColumn, ranked: list[str]
    ) -> pl.Expr:
        counts = pl.all_horizontal(pl.col("^(fault|left_out)$").is_null())
        cells = block.filter(counts).select("line", name).drop_nulls()
        ranks = {}
        for line, cell in cells.unique(name, keep="first", maintain_order=True).iter_rows():
            meaning = self._flagged(column, cell) or self._words.get(as_word(cell))
            if meaning:
                self._understood.add(column)
                ranks[cell] = ranked.index(self._of_the_goods(column, meaning))
                if self._kind == "demand" and meaning in SALES:
                    self._seen[column][as_word(cell)] = one_line(cell)
            else:
                self._unknown[column].setdefault(cell, line)
        return pl.col(name).replace_strict(ranks, default=None, return_dtype=pl.Int8)

    def _of_the_goods(self, column: StatusColumn, meaning: str) -> str:
        """A payment that is pending or complete does not say whether a sale has shipped."""
        of_money = known("statuses")["demand"]["of_money"]
        is_silent = self._kind == "demand" and re.search(of_money, plain(column.title))
        return "sale" if is_silent and meaning in SALES else meaning

    def _flagged(self, column: StatusColumn, cell: str) -> str | None:
        if column.style != "flag":
            return None
        # SAP marks with an X, a deleted line with an L, and what cancels another with a C.
        is_set = (
            bool(re.fullmatch("[XxLC]", cell))
            or looks_like_date(cell)
            or YES_OR_NO.get(cell.lower())
        )
        return None if is_set is None else column.meaning if is_set else meanings(self._kind)[-1]

    def _meaning_called(self, given: str) -> str:
        if meaning := words_for(self._kind).get(as_word(given)):
            return meaning
        raise Refusal(
            f'--status: "{given}" is not a meaning.\nChoose from {", ".join(meanings(self._kind))}.'
        )


def _without_what_was_not_sold(block: pl.DataFrame) -> pl.DataFrame:
    # A refunded sale nets to nothing. A negative row is the refund itself, and counts as a return.
    refunded = (STATUS == "refunded") & ~is_negative("quantity")
    reasons = {
        "cancelled or failed": STATUS == "cancelled",
        "refunded": refunded,
        "not a sale": STATUS == "not a sale",
    }
    return block.with_columns(
        left_out=pl.coalesce(pl.col("^left_out$"), first_reason(reasons)),
        void=pl.any_horizontal(pl.col("^void$"), (STATUS == "cancelled") | refunded),
    )


def _without_undated_drafts(block: pl.DataFrame) -> pl.DataFrame:
    """Some systems date an order only once it is confirmed."""
    never_placed = STATUS.is_in(["draft", "cancelled"]) & pl.col("order_date").is_null()
    reason = first_reason({"never ordered": never_placed})
    return block.with_columns(left_out=pl.coalesce(pl.col("^left_out$"), reason))


def _called(column: StatusColumn) -> str:
    return column.title if column == FROM_EXPORT else f'the column "{column.title}"'
