"""From a syntax tree and a scope to an expression."""
