from django.dispatch import Signal

# Sent with `batch` as the last step inside its transaction.
changes_recorded = Signal()

# Sent with `batch`, in the writing thread, once its transaction has committed.
changes_committed = Signal()

# Sent with `word_list` and `author` inside the batch that deletes a list, while it still exists.
list_deleting = Signal()

# Sent with `word_list` and `author` inside the batch of an undo that brought a list back.
list_restored = Signal()
