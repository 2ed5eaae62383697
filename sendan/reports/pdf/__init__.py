"""The book as PDF, through a browser that is installed."""
