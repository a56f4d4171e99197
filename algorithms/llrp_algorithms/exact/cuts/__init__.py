"""Finding the rows that a fractional solution violates. One family to a module."""
