"""Alerts: their life cycle, the buy list, and delivery."""
