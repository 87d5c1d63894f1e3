"""The product, plus an empty DRF view to measure it against."""
