"""One command a file, with what it prints."""
