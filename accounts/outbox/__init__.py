"""Sending what `accounts.mail` has stored."""
