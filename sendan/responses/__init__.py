"""The papers' nonlinear responses. They check nothing."""
