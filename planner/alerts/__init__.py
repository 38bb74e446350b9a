"""Alerts: their life cycle, and the delivery of messages."""
