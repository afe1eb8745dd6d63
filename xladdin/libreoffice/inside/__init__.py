"""Runs in LibreOffice's own Python, which may be as old as 3.8 and has none of our packages."""
