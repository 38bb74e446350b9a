"""Rows that cannot be stored: they refuse the file, or are skipped and recorded."""

import polars as pl

from planner.errors import Refusal
from planner.importing import limits
from planner.presenting.words import count, one_line

MOST_SHOWN = 5
_SCHEMA = pl.Schema(
    {"line": pl.UInt32, **dict.fromkeys(("fault", "sku", "location", "po"), pl.String)}
)


class BadRows:
    def __init__(self, file_name: str, *, skip: bool) -> None:
        self.file_name, self._skip = file_name, skip
        self.rows = pl.DataFrame(schema=_SCHEMA)

    def sift(self, rows: pl.DataFrame, fault: pl.Expr) -> pl.DataFrame:
        """Keep back the rows for which `fault` gives a reason, and return the others."""
        judged = rows.with_columns(fault=fault)
        if judged["fault"].null_count() == rows.height:
            return judged.drop("fault")
        bad = judged.drop_nulls("fault").select(
            (pl.col(name) if name in judged.columns else pl.lit(None)).cast(held).alias(name)
            for name, held in _SCHEMA.items()
        )
        self.rows = pl.concat([self.rows, bad]).sort("line", maintain_order=True)
        if self.rows.height > limits.BAD_ROWS:
            raise self._refusal(
                f"More than {limits.BAD_ROWS:,} rows are bad, so check the file with --dry-run "
                "on its first lines."
            )
        return judged.filter(pl.col("fault").is_null()).drop("fault")

    def refuse_unless_skipped(self, good_rows: int) -> None:
        if self.rows.is_empty():
            return
        if not self._skip:
            lines = "the line" if self.rows.height == 1 else "the lines"
            raise self._refusal(f"Correct {lines}, or pass --skip-bad-rows.")
        if not good_rows:
            raise self._refusal("Every row is bad, so there is nothing else to load. Correct them.")

    def first(self) -> list[str]:
        shown = self.rows.head(MOST_SHOWN).select("line", "fault").iter_rows()
        return [f"{self.file_name} line {line}: {one_line(fault)}." for line, fault in shown]

    def _refusal(self, remedy: str) -> Refusal:
        tally = f"\n{count(self.rows.height, 'bad row')} in all." if self.rows.height > 1 else ""
        return Refusal("\n".join(self.first()) + f"{tally} Nothing was imported.\n{remedy}")
