"""Her drawing: the looks that her owner chooses, and where it is shown."""
