"""LaTeX in both directions: a formula to a syntax tree, and an expression to a formula."""
