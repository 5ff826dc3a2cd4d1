"""Reference values: the quantities of `symrisk eval`, each to as many digits as are asked for."""
