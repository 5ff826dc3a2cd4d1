"""A step in its context: its readings there, and when they confirm it or refute it."""
