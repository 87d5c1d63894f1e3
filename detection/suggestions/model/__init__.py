"""Scores terms with a language model. Only this package needs the `suggest` extra.

`ranking` runs it as a child process, so no server or worker loads torch or keeps its memory.
"""
