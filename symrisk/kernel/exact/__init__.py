"""Exact reasoning: a normal form, signs, limits, derivatives, integrals and series.

Each function here returns something true in its `Context`, or raises `Unproved`. The modules call
one another in a circle, as the mathematics does: the normal form of a power needs a sign, a sign
may need a limit, and a limit works on normal forms.
"""
