"""Telling an owner something: by mail where the office has an address that works, or else by a letter to print."""
