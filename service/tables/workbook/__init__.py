"""A request as a workbook, and back."""
