"""A fleet in and out by spreadsheet."""
