"""What an import changed, or would change."""

from collections import Counter
from dataclasses import asdict, dataclass

from planner.presenting.rows import Rows
from planner.presenting.words import count
from planner.tally import Tally


@dataclass(frozen=True)
class Changes(Tally):
    """Counts of stored rows. Several rows of a file may add up to one of them."""

    added: int = 0
    changed: int = 0
    unchanged: int = 0
    removed: int = 0
    closed: int = 0

    @property
    def written(self) -> int:
        return self.added + self.changed + self.removed + self.closed

    def __str__(self) -> str:
        told = (f"{number:,} {name}" for name, number in asdict(self).items() if number)
        return ", ".join(told) or "nothing to store"


@dataclass(frozen=True)
class ImportSummary:
    kind: str
    file_name: str
    dry_run: bool
    rows: int
    """The file's rows that were good."""
    changes: Changes
    created: Counter[str]
    """How many of each were new: "SKU", "location" and "supplier"."""
    skipped: int
    first_skipped: list[str]
    notes: list[str]
    how: dict[str, str]
    """How the file and each of its columns was read, in words."""
    first_rows: Rows
    warnings: list[str]
    """Why it may be the wrong file."""
    import_id: int | None
    """For an undo. None for a dry run."""

    @property
    def remarks(self) -> list[str]:
        """What was new, what was skipped, and the notes."""
        lines = []
        if new := [count(number, noun) for noun, number in self.created.items() if number]:
            lines.append(f"New: {', '.join(new)}.")
        if self.skipped:
            bad = count(self.skipped, "bad row")
            lines.append(
                f"Would skip {bad}:" if self.dry_run else f"Skipped {bad}, now in data_problems:"
            )
            lines += [f"  {reason}" for reason in self.first_skipped]
            if more := self.skipped - len(self.first_skipped):
                lines.append(f"  And {more:,} more.")
        return lines + self.notes

    def __str__(self) -> str:
        did = "Would import" if self.dry_run else "Imported"
        rows = f"{count(self.rows, 'row')} of {self.kind}"
        lines = [f"{did} {rows} from {self.file_name}: {self.changes}.", *self.remarks]
        lines += [f"Warning: {warning}" for warning in self.warnings]
        if self.warnings and self.import_id:
            lines.append(
                f"If it was the wrong file, `planner undo {self.import_id}` takes it back."
            )
        if self.dry_run:
            lines.append("This was a dry run: nothing was stored.")
        return "\n".join(lines)
