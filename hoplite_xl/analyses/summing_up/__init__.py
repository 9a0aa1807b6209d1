"""The one page that draws on the other answers."""
