"""A member's calculation sheet."""
