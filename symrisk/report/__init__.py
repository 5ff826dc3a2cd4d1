"""Verified derivations, reference values and checked notes as documents and figures."""
