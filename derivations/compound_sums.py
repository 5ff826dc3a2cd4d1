"""Compound sums."""
