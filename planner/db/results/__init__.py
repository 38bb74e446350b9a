"""What runs have written, as commands and pages read it."""
