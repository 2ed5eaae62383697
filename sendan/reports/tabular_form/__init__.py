"""The tabular form: the formulas once, then five sections side by side. Pages and workbook share it."""
