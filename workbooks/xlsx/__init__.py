"""Edits a workbook's XML in place, so that whatever is not touched survives byte for byte."""
