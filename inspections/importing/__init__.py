"""Loading and exporting inventories and inspections: read into a batch, merge, store."""
