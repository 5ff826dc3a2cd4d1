"""Verified derivations as documents. There is no mathematics here."""
