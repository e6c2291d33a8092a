"""Keeping what people type into a form, through a second tab's save and an expired login."""
