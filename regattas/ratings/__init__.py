"""Which rating a boat has in each race, and whether her certificate covered it."""
