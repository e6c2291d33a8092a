"""One conversation between a boat's people and the council. It hangs from the ownership, so a buyer sees none of it."""
