"""A block's cells to numbers in N, mm and degrees."""
