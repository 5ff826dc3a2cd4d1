"""Work that may hang, run in processes that can be killed; and a cache of its results."""
