"""Taking a race's times, at the desk or on the finish line."""
