"""What a workbook shows besides its values, which calamine does not tell: units, hidden rows and merged cells."""
