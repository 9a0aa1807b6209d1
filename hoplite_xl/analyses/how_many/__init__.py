"""How many patients can be treated."""
