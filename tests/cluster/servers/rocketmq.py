import hashlib
import os
import subprocess
import tempfile
from pathlib import Path

from filelock import FileLock

from detection.cluster.broker.routes import find_route
from tests.cluster.servers.process import HOST, USER_CACHE, Server, free_port, is_listening, program
from tests.live_server import wait_until

SOURCES = Path(__file__).parent / "broker"
CACHE = USER_CACHE / "wordguard"
OPENED_PACKAGES = ["java.nio", "sun.nio.ch", "jdk.internal.ref", "jdk.internal.misc"]


def class_path():
    """Fetch the jars through Maven on first use; later runs find them in the user's cache."""
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(SOURCES.iterdir())))
    home = CACHE / f"rocketmq-{digest.hexdigest()[:12]}"
    CACHE.mkdir(parents=True, exist_ok=True)
    with FileLock(CACHE / "rocketmq.lock"):
        if not home.exists():
            with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
                _build(Path(scratch) / "home").rename(home)
    return f"{home}/classes:{home}/jars/*"


def _build(home):
    maven = [program("mvn", "maven"), "--batch-mode", "--quiet", "--file", SOURCES / "pom.xml"]
    maven += ["dependency:copy-dependencies", f"-DoutputDirectory={home}/jars"]
    subprocess.run(maven, check=True)
    javac = [program("javac", "default-jdk-headless"), "-cp", f"{home}/jars/*", "-proc:none"]
    subprocess.run([*javac, "-d", home / "classes", SOURCES / "NoReplication.java"], check=True)
    services = home / "classes/META-INF/service"
    services.mkdir(parents=True)
    (services / "org.apache.rocketmq.store.ha.HAService").write_text("NoReplication\n")
    return home


class _JavaServer(Server):
    def __init__(self, name, rocketmq, main_class, port, options):
        self.port = port
        self._config = rocketmq.folder / f"{name}.conf"
        self._options = {"bindAddress": HOST, "listenPort": port}
        self.configure(**options)
        command = rocketmq.java(main_class, "-c", self._config)
        super().__init__(name, rocketmq.folder, command, rocketmq.env)

    def configure(self, **options):
        """Change options for the next start."""
        self._options |= options
        self._config.write_text("".join(f"{key}={value}\n" for key, value in self._options.items()))

    def is_ready(self):
        return "boot success" in self.output and is_listening(
            self.port, self._options["bindAddress"]
        )


class RocketMQ:
    """A name server and one broker. `launcher` goes before each command."""

    def __init__(self, folder, launcher=(), **broker_options):
        self.launcher = launcher
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        port = free_port()
        self.address = f"{HOST}:{port}"
        # With no name server set, RocketMQ's programs ask a remote address server.
        self.env = {**os.environ, "ROCKETMQ_HOME": str(folder), "NAMESRV_ADDR": self.address}
        self.name_server = _JavaServer("namesrv", self, "namesrv.NamesrvStartup", port, {})
        options = {
            "brokerName": "wordguard",
            "brokerIP1": HOST,
            "brokerIP2": HOST,
            "namesrvAddr": self.address,
            "fetchNamesrvAddrByAddressServer": "false",
            "autoCreateTopicEnable": "false",
            "timerWheelEnable": "false",
            "mappedFileSizeCommitLog": 64 << 20,
            "maxHashSlotNum": 10000,
            "maxIndexNum": 40000,
            **broker_options,
        }
        self.broker = _JavaServer("broker", self, "broker.BrokerStartup", _broker_port(), options)

    def __enter__(self):
        try:
            self.name_server.start()
            self.broker.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception):
        # Their data is scratch, and an orderly shutdown takes many seconds.
        self.broker.kill()
        self.name_server.kill()

    def java(self, main_class, *arguments):
        return [
            *self.launcher,
            program("java", "default-jdk-headless"),
            *("-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"),
            *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in OPENED_PACKAGES),
            f"-Duser.home={self.folder}",
            f"-Djava.io.tmpdir={self.folder}",
            "-Djava.net.preferIPv4Stack=true",
            # By default the broker refuses writes on a disk that is 90% full.
            "-Drocketmq.broker.diskSpaceWarningLevelRatio=0.99",
            "-Drocketmq.broker.diskSpaceCleanForciblyRatio=0.99",
            *("-cp", class_path(), f"org.apache.rocketmq.{main_class}", *map(str, arguments)),
        ]

    def admin(self, action, *arguments):
        command = self.java("tools.command.MQAdminStartup", action, "-n", self.address, *arguments)
        done = subprocess.run(command, env=self.env, capture_output=True, text=True, timeout=120)
        return done.stdout + done.stderr

    def change_broker(self, action, *arguments):
        output = self.admin(action, "-b", f"{HOST}:{self.broker.port}", *arguments)
        if "success" not in output:
            raise RuntimeError(f"{action} failed:\n{output}")

    def create_topic(self, topic):
        self.change_broker("updateTopic", "-t", topic, "-r", 1, "-w", 1)
        # The broker tells the name server a moment later.
        name_servers = [(HOST, self.name_server.port)]
        wait_until(lambda: find_route(topic, name_servers), what="the topic's route")


def _broker_port():
    """The broker also listens two below its port."""
    while is_listening((port := free_port()) - 2):
        pass
    return port
