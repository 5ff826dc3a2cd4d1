"""Probabilities and expectations as explicit sums and integrals, which the kernel can decide."""
