"""People: who they are, their passwords, and their signing in."""
