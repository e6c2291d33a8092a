"""What the office knew of a boat before this register: her earlier ratings, and figures that are to be completed."""
