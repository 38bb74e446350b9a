"""Purchase orders and transfers."""
