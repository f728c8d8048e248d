"""The screening estimate, from an inventory row alone. Arrays only; docs/screening.md gives the model."""
