"""How sessions are opened and take turns, and what is said when they fail."""
