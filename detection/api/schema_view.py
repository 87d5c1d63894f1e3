"""GET /api/schema."""

import threading
from typing import Any

from django.http import HttpResponse
from django.utils import translation
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request

_documents: dict[tuple[str, str], bytes] = {}
_building = threading.Lock()


@extend_schema(exclude=True)
class SchemaView(SpectacularAPIView):
    """Builds the schema once for each format and language, since it is slow and needs no key."""

    def get(self, request: Request, *args: Any, **kwargs: Any) -> HttpResponse:  # type: ignore[override, unused-ignore]
        renderer, language = request.accepted_renderer, _language(request)
        with _building, translation.override(language):
            if (renderer.format, language) not in _documents:
                schema = self.generator_class().get_schema(request=None, public=True)
                _documents[renderer.format, language] = renderer.render(schema, renderer_context={})
        charset = f"; charset={renderer.charset}" if renderer.charset else ""
        return HttpResponse(
            _documents[renderer.format, language],
            content_type=renderer.media_type + charset,
            headers={"Content-Disposition": f'inline; filename="Wordguard.{renderer.format}"'},
        )


def _language(request: Request) -> str:
    try:
        return translation.get_supported_language_variant(request.GET.get("lang", ""))
    except LookupError:
        return translation.get_language()
