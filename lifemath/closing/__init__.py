"""The year-end close: from an extract and a basis to the reserve, cash flows and capital."""
