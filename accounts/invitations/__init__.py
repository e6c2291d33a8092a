"""Inviting a colleague or a measurer who has no account yet."""
