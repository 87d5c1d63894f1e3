"""Word health: each word's hits and approvals, the likely false hits, and their remedies."""
