"""A person's own data: a copy of it, and the deletion of her account."""
