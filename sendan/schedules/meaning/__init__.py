"""Reading headers and notes: which field, unit and sign each one gives."""
