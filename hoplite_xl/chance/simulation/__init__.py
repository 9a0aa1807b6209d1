"""The week, patient by patient, with a limit to the beds."""
