"""The sheets on a measurer's phone, and the sails that she finds on board."""
