"""Spreadsheet files, one format to a module."""
