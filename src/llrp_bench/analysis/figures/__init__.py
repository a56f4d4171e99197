"""The figures. Each function draws one, and ``gallery`` decides which a report has."""
