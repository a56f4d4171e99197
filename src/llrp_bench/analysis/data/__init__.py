"""The runs that a report is about, from records and tables."""
