"""What the review queue and a stored text's page are built from.

    filters       which stored texts are wanted
    floods        which of them are copies of each other, and `differences` how they differ
    claims        which reviewer has them
    cards         how they are shown

Floods are found when the queue is read, so storing a text costs nothing more.
"""
