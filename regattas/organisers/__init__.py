"""Inviting other organisers. Nothing shows whether an address has an account until its holder accepts."""
