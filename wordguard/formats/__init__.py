"""One format for dates and times, in every language of the console."""
