"""The one exception that users see."""


class SendanError(Exception):
    """A mistake in a file, a pack or an option. The message names the place and the remedy."""
