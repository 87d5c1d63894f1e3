"""Keeping writers that wait for the lexicon's lock from taking every request thread."""

import threading
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from rest_framework.permissions import SAFE_METHODS

_LEXICON_ROUTES = ("/api/v1/words", "/api/v1/lists", "/api/v1/categories", "/api/v1/changes")
# Writers take turns on one lock, so more at once would write no faster.
_WRITER_SLOTS = 2
_STUCK_SECONDS = 5


class WriterQueueMiddleware:
    """Queues writers, and gives them a 503 while the queue is stuck, as behind an import."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self._free_slots = _WRITER_SLOTS
        self._acquired_at = 0.0
        self._changed = threading.Condition()

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method in SAFE_METHODS or not request.path_info.startswith(_LEXICON_ROUTES):
            return self.get_response(request)
        if not self._acquire_slot():
            detail = "A long write, such as an import, holds the lexicon. Try again shortly."
            return JsonResponse({"detail": detail}, status=503, headers={"Retry-After": "5"})
        try:
            return self.get_response(request)
        finally:
            with self._changed:
                self._free_slots += 1
                self._changed.notify()

    def _acquire_slot(self) -> bool:
        with self._changed:
            while not self._free_slots:
                timeout = self._acquired_at + _STUCK_SECONDS - time.monotonic()
                if timeout <= 0:
                    return False
                self._changed.wait(timeout)
            self._free_slots -= 1
            self._acquired_at = time.monotonic()
            return True
