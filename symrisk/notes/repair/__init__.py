"""The search for a small edit of one member with which a step holds."""
