"""The questions that a fleet file raises, and the answers that the office remembers."""
