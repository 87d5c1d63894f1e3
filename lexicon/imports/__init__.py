"""Word lists from files and to files, by command and in the console."""
