"""The release, which pyproject.toml reads too."""

VERSION = "2.0.0"
