"""What a list on trial would do to live traffic.

`comparing` finds the verdicts that the list would change, `tallies` counts them in memory, and
`services` adds the tallies to the list's `Trial` row in the background.
"""
