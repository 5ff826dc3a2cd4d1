"""Writing derivations, loading them, and having the kernel verify them."""
