"""What the upload form calls each option of an import."""

LABELS = {
    "skip_bad_rows": "Skip bad rows",
    "replace": "Replace what is stored",
    "insist": "Insist on this kind",
    "items_across": "A column for each item",
    "locations_across": "A column for each location",
    "date_format": "Date format",
    "decimal": "Decimal mark",
    "sheet": "Sheet",
    "encoding": "Encoding",
    "period": "A row covers",
    "source": "Sales channel",
    "negative": "Negative quantities",
    "location": "Location",
    "statuses": "Meaning of statuses",
    "columns": "Columns",
}
KIND_LABEL = "Kind of data"
TICKED = ("skip_bad_rows", "replace", "insist", "items_across", "locations_across")
CHOSEN = {
    "decimal": {".": "Point", ",": "Comma"},
    "period": {"day": "A day", "week": "A week", "month": "A month"},
    "negative": {"returns": "Returns", "issues": "Sales"},
}
