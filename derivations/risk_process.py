"""Risk process."""
