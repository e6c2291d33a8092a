"""Getting a regatta's entries in, and into fleets."""
