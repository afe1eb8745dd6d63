"""Life tables, and the tables that are made from them."""
