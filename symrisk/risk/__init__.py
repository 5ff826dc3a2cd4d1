"""The field: loss laws, tails, birth processes and ruin. Each closed form lives here, once."""
