"""A district as a workbook, out and back."""
