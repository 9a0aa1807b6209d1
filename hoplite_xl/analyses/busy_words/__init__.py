"""What the answers that rest on the simulation say alike."""
