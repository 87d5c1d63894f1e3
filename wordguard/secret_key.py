import secrets
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock


def stored_secret_key(data_dir: Path) -> str:
    """Return the data folder's secret key, making the folder and the key if they are new."""
    path = data_dir / "secret_key"
    try:
        if not path.exists():
            data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            with FileLock(data_dir / "secret_key.lock"):
                if not path.exists():
                    _write_key(path)
        return path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {data_dir} cannot be used: {error.strerror}. "
            "Set WORDGUARD_DATA_DIR to a folder that this user can write to."
        ) from error


def _write_key(path: Path) -> None:
    # Renamed into place, so that no process ever reads half a key.
    draft = path.with_suffix(".new")
    draft.touch(mode=0o600)
    draft.write_text(secrets.token_urlsafe(50))
    draft.replace(path)
