"""Whole proofs: what they consist of, and the claims on which they stand or fall."""
