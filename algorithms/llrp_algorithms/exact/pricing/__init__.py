"""Finding the routes whose reduced cost is low."""
