"""The office's pages about itself, and the council's form for them."""
