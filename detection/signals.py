from django.dispatch import Signal

# Sent with `ids` inside the transaction that approved or rejected those stored texts.
reviews_decided = Signal()
