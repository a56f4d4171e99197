"""The local search that the solvers share. Private."""
