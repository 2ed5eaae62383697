"""Headers, notes and cells to fields, units, signs and doubts."""
