"""Trains a new version of the scorer, for the command, the console and the nightly job."""

import struct
from base64 import b64decode, b64encode
from collections.abc import Iterable
from importlib.util import find_spec
from typing import Any

from django.utils.translation import gettext as _

from detection.children import ChildFailed, ask_child, program_of
from detection.engine.weights import FORMATS, UnreadableWeights
from detection.learning.errors import TrainingError
from detection.learning.examples import Labelled, gather
from detection.learning.models import LearningState, Scorer
from detection.live.memory import return_free_memory
from lexicon.files.terminal import Progress

PROGRAM = program_of("detection.learning.fitting.process")
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def is_installed() -> bool:
    return find_spec("sklearn") is not None


def install_advice() -> str:
    return _(
        'Training needs the "learn" extra. In Wordguard\'s folder, with its virtual '
        'environment active, run: pip install ".[learn]"'
    )


def scorer_train(
    labelled: Iterable[Labelled],
    *,
    sources: list[str],
    false_hits: float,
    author: str,
    progress: Progress,
) -> Scorer:
    """Return a new version that is not saved yet. `progress` may raise to stop the training."""
    if not is_installed():
        raise TrainingError(install_advice())
    gathered, state = gather(labelled, progress), LearningState.load()
    request = {
        "examples": gathered.examples,
        "barred": state.barred_terms,
        "false_hits": false_hits,
        "active": _as_rival(state.active),
    }

    def on_progress(done: int, total: int) -> None:
        if not done:
            return_free_memory()  # what gathering took, before the child needs its own
        progress(_("Fitting and measuring"), done / (total + 1))

    try:
        fields = ask_child(PROGRAM, request, on_progress, _ONE_THREAD)
    except ChildFailed as error:
        reason = str(error)[:600] or _("Its process was killed, perhaps for lack of memory.")
        raise TrainingError(_("The training failed: %(reason)s") % {"reason": reason}) from None
    fields["figures"] |= {"copies": gathered.copies, "is_cut": gathered.is_cut}
    checksums = sorted(each.checksum for each in gathered.examples)
    return Scorer(
        author=author,
        sources=sources,
        false_hits=false_hits,
        format=FORMATS[-1],
        table=b64decode(fields.pop("table")),
        seen=struct.pack(f"<{len(checksums)}I", *checksums),
        **fields,
    )


def _as_rival(active: Scorer | None) -> dict[str, Any] | None:
    if active is None:
        return None
    try:
        active.weights()
    except UnreadableWeights:
        return None  # it is not being served either
    return {
        "version": active.pk,
        "format": active.format,
        "numbers": active.numbers,
        "table": b64encode(active.table).decode(),
        "seen": b64encode(active.seen).decode(),
    }
