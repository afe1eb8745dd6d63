"""Templates, reports and headless recalculation."""
