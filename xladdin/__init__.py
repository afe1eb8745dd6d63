"""The add-in in its hosts, and the command line."""
