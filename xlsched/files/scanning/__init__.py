"""What python-calamine does not tell of a workbook, and so is read from the file itself."""
