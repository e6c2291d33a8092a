"""Who the office is: what the council writes about itself, for its pages and its mail."""
