"""Read the user's own systems, and hand orders back to them."""
