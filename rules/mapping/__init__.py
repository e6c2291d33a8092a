"""The step on which a person says what a table's columns mean, for fleet files and entry lists alike."""
