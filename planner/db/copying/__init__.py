"""Many rows at once, into and out of PostgreSQL."""
