"""What previews say about the texts that they searched."""

from django.utils.translation import gettext as _

from detection.models import Policy


def cannot_tell() -> str:
    """Explain that there is no ordinary traffic to search, and why."""
    if Policy.objects.filter(sample_percent__gt=0).exists():
        return _(
            "This preview cannot tell the effect on ordinary traffic: "
            "the sample of traffic is on, but holds no texts yet."
        )
    return _(
        "This preview cannot tell the effect on ordinary traffic: no policy keeps a sample of it. "
        "An administrator can turn that on in a policy."
    )
