"""Large deviations."""
