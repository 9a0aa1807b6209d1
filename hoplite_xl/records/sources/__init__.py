"""Files into cells."""
