"""Getting back into an account, or an address."""
