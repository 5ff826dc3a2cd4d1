"""The calculus of random variables with given laws, which makes a claim about them explicit."""
