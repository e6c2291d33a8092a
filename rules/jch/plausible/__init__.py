"""What is plausible for a classic yacht. docs/doubts.md gives the sources of these bands, which are ours."""
