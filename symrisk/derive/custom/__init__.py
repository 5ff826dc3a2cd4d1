"""Derivations that symrisk writes for a given law or process. They are checked as any other."""
