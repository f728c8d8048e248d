"""Backups: one zip of every table and attachment, the same from SQLite and from PostgreSQL."""
