"""Files as authors save them, read into prose and formulas."""
