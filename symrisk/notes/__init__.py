"""Lecture notes: from files to formulas, to steps in their context, to claims."""
