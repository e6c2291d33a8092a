"""The council’s numbered readings of a rule (JCH A.7)."""
