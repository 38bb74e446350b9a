"""The buy list, and the orders that come of it: their model, documents and mail."""
