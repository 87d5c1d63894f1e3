"""A running service with an account for each role."""

from tests.live_server import ROOT, LiveServer, wait_until

ACCOUNTS = """
from django.contrib.auth.models import Group, User
from detection.services.clients import client_create
password = User.objects.get(username="admin").password
for name, role in [("rita", "Reviewer"), ("rob", "Reviewer"), ("edna", "Lexicon editor")]:
    user = User.objects.create(username=name, password=password, is_staff=True)
    user.groups.add(Group.objects.get(name=role))
print(client_create(name="tests", author="admin", can_manage=True)[1])
"""


class ConsoleServer(LiveServer):
    def __init__(self, folder):
        super().__init__(folder, {"WORDGUARD_TIME_ZONE": "Asia/Shanghai", "PYTHONPATH": str(ROOT)})
        self.sessions = {}

    def __enter__(self):
        super().__enter__()
        try:
            self.key = self.python(ACCOUNTS).split()[-1]
            wait_until(lambda: self.request("GET", "/api/v1/lists")[0] == 200)
        except BaseException:
            self.stop()
            raise
        return self

    def python(self, code):
        return self.run("shell", "--command", code).stdout

    def add_word(self, text, **fields):
        status, word = self.request("POST", "/api/v1/words", {"text": text, **fields})
        assert status == 201, word
        return word

    def review_status(self, review_id):
        return self.request("GET", f"/api/v1/reviews/{review_id}")[1]["status"]


def log_in(page, user, password):
    page.goto("/admin/")
    page.locator("[name=username]").fill(user)
    page.locator("[name=password]").fill(password)
    with page.expect_navigation():
        page.keyboard.press("Enter")
