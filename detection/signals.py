from django.dispatch import Signal

# Sent with `ids` inside the transaction that decided those stored texts, or that undid their
# decisions. After an undo a text's status may be pending or logged again.
reviews_decided = Signal()
