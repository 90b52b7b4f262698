"""A result as CSV, a workbook or JSON-stat."""
