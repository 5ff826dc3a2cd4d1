"""Random variables in the steps of a note, and the reduction of their means to sums and integrals.

A `Variable` carries its law, whose parameters may hold other variables: that is a conditional law.
Distinct variables are independent given those. All that a note says of chance is written with
three operators, `Expectation`, `Density` and `ValueAtRisk`.

`reduction.next_rule` says how to take one step towards the mean of an expression: by linearity, by
independence, or by summing or integrating over one variable. The floating-point evaluation in
`vectors/` and the exact `lowering` both follow it.
"""
