"""A stored plan's row in words and workings. Each `*_lines` module has a part of what is said."""
