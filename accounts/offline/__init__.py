"""Pages that work with no signal."""
