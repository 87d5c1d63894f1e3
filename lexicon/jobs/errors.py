from django.utils.translation import gettext as _


class QueueUnavailable(Exception):
    """Raised when Redis does not accept a job."""


class JobStopped(Exception):
    """Ends an attempt whose job was cancelled, deleted or claimed by a later attempt."""


class TooManyAttempts(Exception):
    """Fails a job that was interrupted too often to be started again."""

    def __init__(self, attempts: int) -> None:
        message = _(
            "The work was interrupted %(count)d times, because its process was killed or lost the "
            "database. The usual cause is too little memory: use a smaller file, or add memory."
        )
        super().__init__(message % {"count": attempts})
