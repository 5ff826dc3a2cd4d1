"""The examination of a chain, in a worker: from members and bindings to verdicts and evidence."""
