"""The tables of analysis programs, one program a TOML file, and what their rows need before they are checked."""
