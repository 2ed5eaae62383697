"""The force tables of analysis programs, one program a TOML file."""
