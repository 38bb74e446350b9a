"""Alerts, and the lists that buyers work from."""
