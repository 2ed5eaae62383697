"""Where a schedule could be read another way. Each file looks at one kind of evidence."""
