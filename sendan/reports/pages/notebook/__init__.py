"""What a notebook displays: fragments of a page, whose styles stay inside them."""
