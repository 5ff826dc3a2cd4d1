"""Bindings: all that a step may know of its document. Nothing beyond them looks at prose."""
