"""Bringing back, from its signed PDF, a certificate that a restore has lost."""
