"""The files that a plan is saved as, one module for each."""
