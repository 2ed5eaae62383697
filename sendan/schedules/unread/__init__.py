"""What a file holds that was not used: each such thing is an item for the engineer to confirm."""
