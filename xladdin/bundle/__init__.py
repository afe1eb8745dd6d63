"""One folder for Windows with Python, xladdin and all libraries, built on any system."""
