"""The release, which pyproject.toml reads too."""

VERSION = "1.0.0"
