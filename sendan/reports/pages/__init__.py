"""The HTML reports. Each page has a module, beside its template."""
