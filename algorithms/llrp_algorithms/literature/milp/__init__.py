"""The multi-level integer programmes of Nucamendi-Guillén and others, 2022."""
