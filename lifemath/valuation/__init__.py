"""The one recursion, and all that is measured with it for a single contract."""
