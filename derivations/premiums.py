"""Premiums."""
