"""Whether the conditions of a result conflict with one another, or with what is known."""
