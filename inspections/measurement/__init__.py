"""What a set of test readings says, and how surely. Arrays only: no Django."""
