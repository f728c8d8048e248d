"""One reader for each kind of file. Each gives a `Batch`, and touches no database."""
