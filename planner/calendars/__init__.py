"""Holidays, time zones and cron schedules."""
