"""Any account can set up a regatta, so a boat's page links only to those that the council has recognised."""
