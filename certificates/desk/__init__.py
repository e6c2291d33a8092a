"""The council's desk: its list of boats and owners, each boat's file, and what it does there."""
