"""Rules propose a field for each column, with their evidence, and one resolver chooses."""
