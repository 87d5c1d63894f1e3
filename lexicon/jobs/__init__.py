"""What all background jobs share."""
