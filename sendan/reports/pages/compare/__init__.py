"""The page that compares codes."""
