import os
import socket
from pathlib import Path

from tests.cluster.servers.process import HOST, program

_MOUNT_AND_RUN = """
mount --bind "$0/hosts" /etc/hosts &&
mount --bind "$0/nsswitch.conf" /etc/nsswitch.conf &&
exec "$@"
"""


class Hosts:
    """Host names that a test can change, seen only by commands that start with `launcher`.

    Such a command runs in a mount namespace of its own, where names come from a file and never
    from DNS. The machine's own files stay as they are.
    """

    def __init__(self, folder, **addresses):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        (self.folder / "nsswitch.conf").write_text("passwd: files\ngroup: files\nhosts: files\n")
        as_root = ["--map-root-user"] if os.geteuid() else []
        self.launcher = [program("unshare", "util-linux"), *as_root, "--mount"]
        self.launcher += ["--propagation=private", "sh", "-c", _MOUNT_AND_RUN, str(self.folder)]
        self.set(**addresses)

    def set(self, **addresses):
        """Make these the only names that resolve, beside the machine's own."""
        addresses |= {"localhost": HOST, socket.gethostname(): HOST}
        lines = "".join(f"{address} {name}\n" for name, address in addresses.items())
        (self.folder / "hosts").write_text(lines)
