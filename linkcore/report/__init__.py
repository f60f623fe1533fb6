"""One story about a scenario, and the files that carry it: slides, a report, a workbook, maps and images."""
