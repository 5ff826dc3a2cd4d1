"""Claims data and simulation."""

__all__: list[str] = []
