"""Linear and integer programming. It is apart from ``core``, since a key covers whole packages."""
