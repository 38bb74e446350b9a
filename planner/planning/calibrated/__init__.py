"""The calibrated method: one small model of demand, fitted to the whole catalogue."""
