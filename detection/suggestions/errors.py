class SuggestionError(Exception):
    """Raised when a search cannot be done. The message names the cause and the fix."""
