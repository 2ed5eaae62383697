"""The same rows under several codes, and why they differ."""
