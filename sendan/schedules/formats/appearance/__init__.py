"""What a cell shows, where that is not what it stores: number formats and struck-out text."""
