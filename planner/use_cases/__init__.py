"""One function for each thing that a user can ask for, shared by every way in."""
