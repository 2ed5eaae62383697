"""Finding the tables, forms and labelled values in a sheet's grid of cells."""
