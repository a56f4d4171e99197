"""Running solvers, and the records that runs leave."""
