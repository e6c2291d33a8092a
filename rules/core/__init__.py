"""What every rule is made of. Plain Python: no Django, no clock, no I/O."""
