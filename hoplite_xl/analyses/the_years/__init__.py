"""The year and the years ahead: waiting lists, closures, winter and growth."""
