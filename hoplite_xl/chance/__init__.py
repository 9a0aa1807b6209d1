"""What is left to chance: arrivals, stays and full wards."""
