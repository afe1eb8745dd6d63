"""The add-in in Excel for Windows: VBA wrappers that call the xlwings COM server."""
