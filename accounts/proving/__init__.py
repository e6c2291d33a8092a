"""Proving an address. Anyone can type one, so what was set before the proof may be a stranger's."""
