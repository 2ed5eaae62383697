"""The rule language: parsing, dimension checking and evaluation of packs."""
