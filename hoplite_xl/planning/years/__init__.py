"""The weeks and years to come: lists, the calendar and growth."""
