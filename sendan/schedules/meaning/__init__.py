"""Headers and notes to fields, units and signs."""
