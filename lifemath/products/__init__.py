"""What contracts pay and cost, before any interest or mortality is applied."""
