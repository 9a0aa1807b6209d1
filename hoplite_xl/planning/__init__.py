"""The arithmetic behind the questions. It returns data, from which `analyses` makes sentences and tables."""
