"""The layouts of benchmark files, one to a module."""
