"""The errors that a user is meant to read."""


class SymriskError(Exception):
    """Bad input. The message names the cause and, where there is one, the place."""


class NoAnswer(SymriskError):
    """A well-formed question that has no answer, or none that symrisk can vouch for."""
