"""Turn a column of text into values.

A column's form is decided from all its cells, so it is gone through twice: `survey` sees every
block, `settle` decides or refuses, and `convert` then reads each block.
"""

from planner.importing.kinds import SKU_COLUMNS, Field
from planner.importing.options import ImportOptions
from planner.importing.values.column import Column
from planner.importing.values.dates import DateColumn
from planner.importing.values.durations import DurationColumn
from planner.importing.values.numbers import NumberColumn
from planner.importing.values.percentages import PercentColumn
from planner.importing.values.texts import (
    CodeColumn,
    ReferenceColumn,
    SkuColumn,
    TextColumn,
    YesNoColumn,
)
from planner.importing.values.weekdays import WeekdaysColumn

_COLUMNS: dict[str, type[Column]] = {
    "code": CodeColumn,
    "reference": ReferenceColumn,
    "text": TextColumn,
    "number": NumberColumn,
    "date": DateColumn,
    "yes_no": YesNoColumn,
    "weekdays": WeekdaysColumn,
}


def column_for(field: Field, file_name: str, options: ImportOptions) -> Column:
    if field.unit == "percent":
        return PercentColumn(field, file_name, options)
    if field.unit == "days":
        return DurationColumn(field, file_name, options)
    if field.name in SKU_COLUMNS:
        return SkuColumn(field, file_name, options)
    return _COLUMNS[field.type](field, file_name, options)
