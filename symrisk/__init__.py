"""Checked mathematics for non-life insurance."""

__version__ = "0.1.0"
