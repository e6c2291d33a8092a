"""A regatta's overall result: its page, its files, and declaring it final."""
