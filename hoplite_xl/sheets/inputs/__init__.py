"""The input sheets: their grids into a scenario, and a scenario into their Layouts."""
