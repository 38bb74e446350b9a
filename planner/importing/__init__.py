"""From a file to checked rows, and from those to the tables."""
