"""Both members of a step as vectors of floating-point values, one entry for each sample point.

This is the quick way to see whether a step holds, and under which reading. It never proves and
never refutes: agreement at many points is `tested`, and a failure must be certified exactly.

An expression is evaluated for all points at once. An integral, a series or a mean repeats each
point once for each of its nodes, evaluates its body on that longer vector, and adds up. A value
that cannot be trusted is NaN, and such a point counts neither for nor against the step.
"""
