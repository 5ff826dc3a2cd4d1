"""Monte Carlo estimates, in doubles. They are never reference values."""
