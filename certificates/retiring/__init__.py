"""A boat that races no more, and an owner who has died."""
