"""The days of the week: who is in bed, and which sessions to move."""
