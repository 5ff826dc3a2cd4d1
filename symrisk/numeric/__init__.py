"""From an expression to digits, with an error bound."""
