"""The book as a Word document, converted from the markup and the style sheets of the HTML book."""
