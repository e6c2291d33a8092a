"""What a search offers beyond the valid certificates."""
