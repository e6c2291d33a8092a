"""The guided declaration: its steps, and the forms that are more than a list of a rule's fields."""
