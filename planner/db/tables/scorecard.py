"""The monthly record of how the plan has worked."""
