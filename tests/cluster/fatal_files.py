"""Makes a process die by SIGKILL when it opens a marked file, as if it ran out of memory there."""

import os
import signal
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path

FATAL = "fatal"
# Harmless in the upload, and fatal in a scan's chunk, which is JSON.
FATAL_IN_CHUNK = "bad chunk"
_MARKS = (FATAL.encode(), f'[[1,null,"{FATAL_IN_CHUNK}'.encode())


def _die_on_marked_file(event, arguments):
    is_stored = event == "open" and "/data/files/" in str(arguments[0])
    # `open` gives its mode as a string, and the `os.open` below does not.
    if is_stored and arguments[1] == "r" and os.path.exists(arguments[0]):
        descriptor = os.open(arguments[0], os.O_RDONLY)
        start = os.read(descriptor, 100)
        os.close(descriptor)
        if start.startswith(_MARKS):
            with Path("deaths").open("a") as deaths:
                deaths.write(".")
            os.kill(os.getpid(), signal.SIGKILL)


if "WORDGUARD_DATA_DIR" in os.environ and "pytest" not in sys.modules:
    sys.addaudithook(_die_on_marked_file)
    # A search reads its file only if this seems to be installed.
    sys.modules["sentence_transformers"] = module_from_spec(
        ModuleSpec("sentence_transformers", None)
    )
