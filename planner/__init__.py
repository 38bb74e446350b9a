"""Inventory planning on PostgreSQL. The modules are internal: see docs/architecture.md."""
