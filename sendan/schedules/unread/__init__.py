"""The unread list: everything in a file that Sendan did not use, as items for the engineer to confirm."""
