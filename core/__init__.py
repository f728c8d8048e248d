"""What the apps share: table reading, imports, jobs, assumptions, roles and charts."""
