"""The arithmetic of the scorecard, with no I/O. Start at `outcomes.py`, then `sums.py`."""
