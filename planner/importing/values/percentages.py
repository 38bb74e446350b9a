"""A column of percentages, and the question whether 0.3 is 0.3% or 30%."""

import polars as pl

from planner.importing.kinds import Field
from planner.importing.options import ImportOptions
from planner.importing.values.column import TEXT, Example, first_of
from planner.importing.values.numbers import NumberColumn


class PercentColumn(NumberColumn):
    def __init__(self, field: Field, file_name: str, options: ImportOptions) -> None:
        super().__init__(field, file_name, options)
        self.is_vouched_for = field.name in options.columns
        """Whether the user has said that these are percentages."""
        self._fraction: Example | None = None
        self._has_larger = False

    def survey(self, cells: pl.DataFrame) -> None:
        super().survey(cells)
        bare = cells.remove(TEXT.str.ends_with("%"))
        size = pl.min_horizontal(self._number("."), self._number(","))
        self._fraction = self._fraction or first_of(bare, size.is_between(0, 1, "none"))
        self._has_larger |= bool(first_of(bare, size > 1))

    def settle(self, *, favour_point: bool) -> None:
        super().settle(favour_point=favour_point)
        self.form = f"percentages, as {self.form}"
        if self._fraction and not (self._has_larger or self.is_vouched_for):
            raise self._question(
                self._fraction,
                "may be a share of one, or less than one percent",
                "Write 30% as 30 or 30%. If these are percentages already, pass "
                f'--column "{self.field.name}=Your header".',
            )
