"""Proposing stirrups: for the remedy on a sheet, and for ``sendan design``."""
