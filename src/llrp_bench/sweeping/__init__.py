"""A sweep: its settings become jobs, and those that the results folder lacks are done."""
