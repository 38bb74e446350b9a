"""Reports that are recognised by their headers. To add one, write its module and list it here."""

from planner.importing.exports.export import Export

EXPORTS: tuple[Export, ...] = ()

__all__ = ["EXPORTS", "Export"]
