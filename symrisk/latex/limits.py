"""How much one formula may ask of the reader. Real notes stay far below each limit."""

NESTING = 40  # brackets, braces and operators inside one another
FORMULA_TOKENS = 20_000  # characters and commands, after macros are expanded
EXPANSION_TOKENS = 200_000  # what one use of a macro may grow to
NUMBER_DIGITS = 1_000  # a number as it is typed
VALUE_DIGITS = 100_000  # the value of a power or of a factorial
READINGS = 16  # of one ambiguous member or step


class Unreadable(Exception):
    """A member that is not read. The message tells the author why."""


class Refused(Unreadable):
    """A formula that is past a limit."""


TOO_DEEP = f"it is nested more than {NESTING} deep"
