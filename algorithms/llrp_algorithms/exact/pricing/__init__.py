"""What is done with reduced costs: finding routes, removing arcs, and listing routes."""
