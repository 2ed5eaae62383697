"""What the functions of ``api`` return: one class a command, which knows that command's files."""
