"""Pack files to a code: finding, validating, layering and linking them."""
