"""Who holds what the office depends on, and what a member who leaves still holds."""
