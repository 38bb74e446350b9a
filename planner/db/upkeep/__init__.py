"""Upgrades, backups, clearing out, and the state of the service."""
