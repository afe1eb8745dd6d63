"""Curves, tables and records from files as their publishers and Excel write them."""
