"""What a member means: from its syntax tree to a SymPy expression, kept as written."""
