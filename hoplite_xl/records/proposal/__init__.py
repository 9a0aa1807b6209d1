"""What an extract's headers and values suggest that its columns mean."""
