"""Runs the nightly job on its schedule."""
