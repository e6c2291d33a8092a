"""How each part of a JCH boat is drawn from what the rule measures."""
