"""Helpers for tests of background jobs on files."""

from collections import deque
from functools import partial

from django.contrib.auth.models import Group, Permission, User
from django.core.files.uploadedfile import SimpleUploadedFile

from lexicon.jobs import Job


class HeldJobs(deque):
    """Stands where the queue does, so that a test decides when each job runs, or if it does."""

    def __init__(self, monkeypatch):
        super().__init__()
        monkeypatch.setattr(Job, "enqueue", lambda job, *args: self.append(partial(job, *args)))

    def run_next(self):
        self.popleft()()

    def run_all(self):
        while self:
            self.run_next()


def upload(name, data):
    return SimpleUploadedFile(name, data.encode() if isinstance(data, str) else data)


def stored_files(settings):
    return [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]


def sign_in(client, role=None, permissions=()):
    user = User.objects.create_user(f"user{User.objects.count()}", is_staff=True)
    user.groups.set(Group.objects.filter(name=role))
    user.user_permissions.set(Permission.objects.filter(codename__in=permissions))
    client.force_login(user)
    return user
