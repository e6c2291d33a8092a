"""Two records of one boat become one: one owner, and one history."""
