"""What needs iteration, and so cannot be written in a rule pack."""
