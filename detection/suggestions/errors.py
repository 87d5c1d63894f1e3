class SuggestionError(Exception):
    """The search cannot be done. The message names the cause and the fix."""
