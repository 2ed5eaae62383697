"""Pages, drawings, workbooks and CSV."""
