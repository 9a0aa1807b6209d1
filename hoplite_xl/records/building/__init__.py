"""Episodes into a scenario, and how far it can be trusted."""
