"""Each command has a file, which also holds what the command prints."""
