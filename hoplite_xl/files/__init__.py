"""The paper's text files, read and written."""
