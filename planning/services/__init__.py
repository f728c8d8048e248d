"""What pages, API and commands do, written once."""
