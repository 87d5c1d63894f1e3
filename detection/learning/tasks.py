"""The background jobs: a training from the console, the nightly one, and spot checks."""

from collections.abc import Iterator

from django.db import transaction

from detection.checking import policy_rules
from detection.evaluation.samples import Labelling, read_samples
from detection.learning import nightly, services
from detection.learning.examples import Labelled, labelled_decisions, labelled_samples
from detection.learning.models import LearningState, Training
from detection.learning.spot_checks import spot_checks_draw_due
from detection.learning.training import scorer_train
from detection.models import DecisionClock
from lexicon.files import reading_options
from lexicon.files.storage import folder_delete, stored_file
from lexicon.jobs import background_job, periodic

NIGHTLY_AUTHOR = "nightly training"
_KEPT_DAYS = 30


@background_job("trainings.run")
def training_run(training_id: int) -> None:
    if training := Training.active().filter(pk=training_id).first():
        training.run(_train_and_store)
        if not Training.active().filter(pk=training_id).exists():
            folder_delete(training.folder)


@periodic("Look after the scorer", every=300, name="learning.look_after")
def learning_look_after() -> None:
    spot_checks_draw_due()
    Training.prune(days=_KEPT_DAYS)
    for training in Training.stalled():
        training_run.enqueue(training.pk)


@periodic("Train the scorer at night", hour=3, name="trainings.nightly")
def training_nightly() -> None:
    """Start a training if that is turned on, and something was decided since the last."""
    state = LearningState.load()
    last = Training.objects.filter(is_nightly=True, status="done").first()
    has_news = (
        not last or DecisionClock.objects.filter(last_decided_at__gt=last.created_at).exists()
    )
    if state.trains_nightly and has_news and not Training.active().exists():
        options = {"decisions": True, "false_hits": state.false_hits}
        training = Training.objects.create(
            is_nightly=True, author=NIGHTLY_AUTHOR, language="en", options=options
        )
        training_run.enqueue(training.pk)


def _train_and_store(training: Training) -> None:
    training.current().update(status="running")
    notes: list[str] = []
    scorer = scorer_train(
        _labelled(training, notes),
        sources=[training.name] * bool(training.upload) + [""] * training.options["decisions"],
        false_hits=training.options["false_hits"],
        author=training.author,
        progress=training.report_progress,
    )
    if training.is_nightly:
        scorer.figures["obstacles"] = list(nightly.obstacles(scorer))
    with transaction.atomic():
        scorer.save()
        training.finish("done", scorer=scorer, notes=notes)
    if training.is_nightly and not scorer.figures["obstacles"]:
        rival = scorer.figures.get("comparison", {}).get("version")
        services.scorer_activate_in_place_of(scorer, rival, author=NIGHTLY_AUTHOR)
    services.scorers_prune()


def _labelled(training: Training, notes: list[str]) -> Iterator[Labelled]:
    rules, options = policy_rules(), training.options
    if training.upload:
        clean_label = options["clean_label"]
        labelling = Labelling.chosen(options["all"], [clean_label] if clean_label else None)
        with stored_file(training.upload) as file:
            samples = read_samples(
                file, reading_options(options), labelling, notes.append, training.name
            )
            yield from labelled_samples(samples, rules)
    if options["decisions"]:
        yield from labelled_decisions(rules)
