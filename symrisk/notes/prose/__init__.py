"""From prose and formulas to chains of steps, their roles, and the bindings that the text makes."""
