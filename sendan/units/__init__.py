"""Units, numbers, bars and grades as engineers type them."""
