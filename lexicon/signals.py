from django.dispatch import Signal

# Sent with `batch` as the last step inside its transaction.
changes_recorded = Signal()

# Sent with `batch`, in the writing thread, once its transaction has committed.
changes_committed = Signal()
