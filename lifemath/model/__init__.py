"""What contracts pay and cost, and when they end. Each feature is defined here, once."""
