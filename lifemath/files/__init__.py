"""Opening and writing files safely, and the data that the packages carry."""
