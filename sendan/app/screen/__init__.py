"""What the page shows, with its templates, style and script."""
