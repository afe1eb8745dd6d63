"""The one recursion, and the means to run it on a book. It knows no product."""
