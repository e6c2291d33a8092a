"""What ends certificates before their time, what that means for an open declaration, and undoing it."""
