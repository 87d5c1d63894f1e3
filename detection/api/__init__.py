"""The HTTP API: keys, limits, errors, and the routes that check texts."""
