"""What every API view builds on."""
