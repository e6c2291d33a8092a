"""Pictures from phones and scanners, as plain sRGB pixels."""

MOST_PIXELS = 65_000_000
"""To be held at once. A plain JPEG is decoded at a fraction of its size, so it may have four times as many."""
