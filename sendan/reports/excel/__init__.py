"""The workbooks that Sendan writes."""
