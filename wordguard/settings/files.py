"""Imports, exports and bulk scans."""

from pathlib import Path

from django.conf import global_settings

from wordguard.settings.base import DATA_DIR, INSTALLED_APPS, env

INSTALLED_APPS += ["lexicon.imports", "detection.scans"]

# Uploads and results. No URL serves it. In a cluster, every host must see the same folder.
MEDIA_ROOT = Path(env.str("WORDGUARD_FILES_DIR", "") or DATA_DIR / "files").expanduser().resolve()
WORDGUARD_MAX_UPLOAD_MB = env.positive("WORDGUARD_MAX_UPLOAD_MB", 1024)
FILE_UPLOAD_HANDLERS = [
    "lexicon.files.uploads.LimitingUploadHandler",
    *global_settings.FILE_UPLOAD_HANDLERS,
]

# Days to keep a scan's result; 0 keeps it for ever.
WORDGUARD_SCAN_RETENTION_DAYS = env.int("WORDGUARD_SCAN_RETENTION_DAYS", default=7)
WORDGUARD_SCAN_CHUNK_ROWS = env.positive("WORDGUARD_SCAN_CHUNK_ROWS", 10_000)
# Chunks of one scan that are queued at a time, and so the most workers that share it.
WORDGUARD_SCAN_PARALLEL_CHUNKS = env.positive("WORDGUARD_SCAN_PARALLEL_CHUNKS", 32)
# A chunk or a scan that shows no progress for this long is handed out again.
WORDGUARD_SCAN_STALL_SECONDS = env.positive("WORDGUARD_SCAN_STALL_SECONDS", 120)
