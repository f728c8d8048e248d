"""What this app adds to other apps' hooks."""
