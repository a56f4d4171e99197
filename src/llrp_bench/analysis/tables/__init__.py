"""The tables as readers see them, and their file formats."""
