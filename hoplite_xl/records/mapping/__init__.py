"""What the columns of an extract mean: the settings, their checks, and their TOML and sheet forms."""
