"""Claims files, read as people save them, and the exact statistics of a sample."""
