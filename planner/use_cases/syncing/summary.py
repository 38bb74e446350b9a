"""What a sync changed, or would change."""

from dataclasses import dataclass

from planner.importing.summary import ImportSummary
from planner.presenting.words import count


@dataclass(frozen=True)
class SyncSummary:
    source: str
    import_id: int | None
    """For an undo. None for a dry run."""
    kinds: list[ImportSummary]
    notes: list[str]

    @property
    def warnings(self) -> list[str]:
        return [f"{each.kind}: {warning}" for each in self.kinds for warning in each.warnings]

    @property
    def details(self) -> str:
        lines = []
        for each in (each for each in self.kinds if each.rows or each.changes.written):
            lines.append(f"{each.kind}: {count(each.rows, 'row')} read, {each.changes}.")
            lines += [f"  {line}" for line in each.remarks]
        return "\n".join([*lines, *self.notes, *(f"Warning: {each}" for each in self.warnings)])

    def __str__(self) -> str:
        if not self.import_id:
            return (
                f'A sync of "{self.source}" would do this:\n{self.details}\n'
                "This was a dry run: nothing was stored."
            )
        return f'Synced "{self.source}" as import {self.import_id}.\n{self.details}'.strip()
