import hashlib
import importlib.util
import platform
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

# Release 2.0.0 ships no native library. This earlier wheel of the same project holds one.
WHEEL = "rocketmq-client-python==0.5.0rc2"
WHEEL_SHA256 = "5d71a88ea023f06a6dc3ffd35d88270b8d8aa553f2075e258fc67d4d3e9ba5b9"
LIBRARY_SHA256 = {
    ".libs/libz-a147dcb0.so.1.2.3": (
        "5705c7dc033b6e7a1aefdded283c3f1f4a56f95668b34f3e144b4cfe0fd55953"
    ),
    "librocketmq.so": "9b4cd4161cea24f2fb7a820cb544197735319c73809c1c3f842b6add4fcd62fd",
}


class Command(BaseCommand):
    help = "Install the native library that rocketmq-client-python needs, checksum verified."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--wheel", type=Path, help=f"Use this copy of the {WHEEL} wheel instead of fetching it."
        )

    def handle(self, *args: Any, wheel: Path | None, **options: Any) -> None:
        package = _package_folder()
        try:
            if wheel or not all(_matches(package / n, sha) for n, sha in LIBRARY_SHA256.items()):
                with tempfile.TemporaryDirectory() as scratch:
                    _unpack(wheel or _download(Path(scratch)), package)
        except OSError as error:
            raise CommandError(f"The library was not installed: {error}") from error
        self.stdout.write(f"RocketMQ's native library is in {package}")


def _package_folder() -> Path:
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        raise CommandError(
            "The ready-made library is for Linux on x86-64. Elsewhere, build rocketmq-client-cpp "
            "2.0 and install librocketmq where the system finds it."
        )
    spec = importlib.util.find_spec("rocketmq")
    if not spec or not spec.origin:
        raise CommandError("First run `pip install rocketmq-client-python==2.0.0`.")
    return Path(spec.origin).parent


def _download(folder: Path) -> Path:
    command = ["pip", "download", "--no-deps", "--only-binary=:all:", f"--dest={folder}", WHEEL]
    done = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)
    if done.returncode:
        raise CommandError(
            f"pip could not fetch {WHEEL}:\n{done.stderr.strip()}\n"
            "Fetch its Linux wheel elsewhere and pass it with --wheel."
        )
    return next(folder.glob("*.whl"))


def _unpack(wheel: Path, package: Path) -> None:
    if hashlib.sha256(wheel.read_bytes()).hexdigest() != WHEEL_SHA256:
        raise CommandError(f"{wheel.name} does not have the expected SHA-256, {WHEEL_SHA256}.")
    with zipfile.ZipFile(wheel) as archive:
        for name in LIBRARY_SHA256:
            # Renamed into place: overwriting a loaded library crashes the processes that use it.
            unfinished = package / f"{name}.part"
            unfinished.parent.mkdir(exist_ok=True)
            unfinished.write_bytes(archive.read(f"rocketmq/{name}"))
            unfinished.replace(package / name)


def _matches(path: Path, sha256: str) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256
