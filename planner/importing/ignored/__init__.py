"""The columns that are not read. Those that may change what a row means are told apart."""

from planner.importing.formats.sheet import Sheet, listed
from planner.importing.ignored.cautions import cautions_on, may_matter
from planner.importing.ignored.survey import survey
from planner.importing.kinds import Kind
from planner.importing.layout.layout import Layout
from planner.importing.options import ImportOptions
from planner.presenting.words import count


def notes_on_ignored(sheet: Sheet, layout: Layout, kind: Kind, options: ImportOptions) -> list[str]:
    if not (titles := layout.ignored()):
        return []
    columns = survey(sheet, layout, kind, lambda column: may_matter(column, kind))
    unwanted = [name for name, title in options.columns.items() if not title.strip()]
    return [
        f"Ignored {count(len(titles), 'column')}: {listed(titles)}.",
        *cautions_on(columns, kind, unwanted),
    ]
