"""Members with known ratios, disguised as the schedules that engineers type, to test the reader from outside."""
