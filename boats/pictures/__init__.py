"""Pictures from phones and scanners, as plain sRGB pixels."""

MOST_PIXELS = 50_000_000
"""To be held at once. A phone's "50 million" is a little more, so a photo has some room above it."""

EXIT_DAMAGED, EXIT_TOO_MANY_PIXELS = 3, 4
"""How the decoder's process says why it gives no pixels."""
