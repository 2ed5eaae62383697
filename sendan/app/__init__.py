"""``sendan app``: the whole job on a page in the user's own browser. Only that command imports this package."""
