"""A card to print: the time that she gives or takes against the rivals whom she picks."""
