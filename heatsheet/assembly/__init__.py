"""From what the user declared to a checked solution. Internal; it knows no particular unit."""
