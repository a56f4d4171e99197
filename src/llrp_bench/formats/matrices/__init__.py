"""Travel times between named places: squares, from-to lists and routers' replies."""
