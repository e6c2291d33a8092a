"""Whatever changes a result is shown first, and can be undone."""
