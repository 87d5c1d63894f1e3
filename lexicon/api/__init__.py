"""REST routes for words, lists, categories and changes."""
