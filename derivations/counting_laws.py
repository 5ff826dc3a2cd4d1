"""Counting laws."""
