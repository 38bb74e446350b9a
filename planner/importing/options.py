"""What a user can say about an import, beside the file."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.errors import Refusal

PERIODS = ("day", "week", "month")


@dataclass(frozen=True)
class ImportOptions:
    """Each is the flag of the same name. `name` is what messages call an upload."""

    source: str | None = None
    replace: bool = False
    skip_bad_rows: bool = False
    period: str | None = None
    dry_run: bool = False
    name: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    date_format: str | None = None
    decimal: str | None = None

    def check(self, kind: str) -> None:
        """Refuse what makes no sense, rather than let it seem to have had an effect."""
        for flag, given, kinds in (
            ("--source", self.source is not None, ("demand",)),
            ("--period", self.period is not None, ("demand",)),
            ("--replace", self.replace, ("demand", "orders")),
        ):
            if given and kind not in kinds:
                raise Refusal(f"{flag} is for {' and '.join(kinds)}, not {kind}.\nLeave it out.")
        if self.period not in (None, *PERIODS):
            raise Refusal(f'--period cannot be "{self.period}".\nChoose day, week or month.')
        if self.decimal not in (None, ".", ","):
            raise Refusal(f'--decimal cannot be "{self.decimal}".\nChoose "." or ",".')
        if self.source is not None and not (
            0 < len(self.source.strip()) <= 255 and self.source.isprintable()
        ):
            raise Refusal(
                f'--source cannot be "{self.source}".\nGive a short name, such as webshop.'
            )
