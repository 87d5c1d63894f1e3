class TrainingError(Exception):
    """Says why no scorer could be trained, in words for the user."""
