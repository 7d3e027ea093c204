"""Ceph's daemons: a monitor and a manager on the switch, and OSDs on each host."""

import json
import os
import subprocess
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rados  # type: ignore[import-not-found]
from network import SCRATCH, SUBNET, SWITCH_ADDRESS, Network, address, on_host

CONFIG = SCRATCH / "ceph.conf"
MONITOR = f"[v2:{SWITCH_ADDRESS}:3300]"
GROUPS_AT_ONCE = 64

SETTINGS = f"""
[global]
mon host = {MONITOR}
public network = {SUBNET}
ms bind msgr1 = false
auth cluster required = none
auth service required = none
auth client required = none
rados mon op timeout = 120
rados osd op timeout = 120
run dir = {SCRATCH}
crash dir = {SCRATCH}
admin socket = {SCRATCH}/$name.asok
log file = {SCRATCH}/$name.log
mon cluster log file = {SCRATCH}/cluster.log
mon data = {SCRATCH}/mon
mgr data = {SCRATCH}/mgr
osd data = {SCRATCH}/osd$id

# Small enough to run on two cores.
osd objectstore = memstore
memstore device bytes = 4294967296
ms async op threads = 1
osd op num shards = 1
osd heartbeat min size = 0
mgr initial modules =
paxos propose interval = 0.1

# Nothing moves unless the experiment moves it.
osd pool default pg autoscale mode = off
osd crush initial weight = 1
osd heartbeat grace = 60
osd pool default read lease ratio = 0.2
mon osd down out interval = 0
mon allow pool delete = true
mon osd initial require min compat client = luminous

# A real group is older than its log, so it is backfilled and not replayed.
osd min pg log entries = 1
osd max pg log entries = 1
osd pg log trim min = 1
"""

# The links alone set the pace.
UNTHROTTLED = f"""
osd max backfills = {GROUPS_AT_ONCE}
osd recovery sleep hdd = 0
osd recovery sleep ssd = 0
osd recovery sleep hybrid = 0
osd delete sleep hdd = 0
osd delete sleep ssd = 0
osd delete sleep hybrid = 0
"""


def wait_until(done: Callable[[], bool], what: str, seconds: float = 300) -> None:
    deadline = time.monotonic() + seconds
    while not done():
        if time.monotonic() > deadline:
            raise SystemExit(f"waited {seconds:.0f} s for {what}")
        time.sleep(1)


def quietly(*command: str) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")


def daemon(*command: str) -> subprocess.Popen[bytes]:
    with open(SCRATCH / "daemons.log", "a") as log:
        return subprocess.Popen([*command, "-f"], stdout=log, stderr=log)


class Cluster:
    def __init__(self, network: Network, settings: str = "", osds_per_host: int = 1) -> None:
        self.network, self._osds_per_host = network, osds_per_host
        self.osds = range(network.hosts * osds_per_host)
        fsid = str(uuid.uuid4())
        CONFIG.write_text(f"{SETTINGS}{settings}fsid = {fsid}\n")
        os.environ["CEPH_CONF"] = str(CONFIG)

        monmap = str(SCRATCH / "monmap")
        quietly("monmaptool", "--create", "--fsid", fsid, "--addv", "a", MONITOR, monmap)
        quietly("ceph-mon", "--mkfs", "-i", "a", "--monmap", monmap)
        daemon("ceph-mon", "-i", "a")
        self.client = rados.Rados(conffile=str(CONFIG))
        self.client.connect()
        for flag in ("noscrub", "nodeep-scrub"):
            self.ask("osd set", key=flag)
        self.ask("config set", who="mgr", name="mgr/balancer/active", value="false", force=True)
        monitoring = "mgr/devicehealth/enable_monitoring"
        self.ask("config set", who="mgr", name=monitoring, value="false", force=True)
        (SCRATCH / "mgr").mkdir()
        daemon("ceph-mgr", "-i", "a")

        self._osds: dict[int, subprocess.Popen[bytes]] = {}
        for osd in self.osds:
            identity = str(uuid.uuid4())
            self.ask("osd new", uuid=identity, id=osd)
            (SCRATCH / f"osd{osd}").mkdir()
            quietly("ceph-osd", "-i", str(osd), "--mkfs", "--osd-uuid", identity, "--no-mon-config")
        self.start_missing_osds()

    def ask(self, prefix: str, **arguments: object) -> Any:  # noqa: ANN401
        """What `ceph PREFIX` prints, as parsed JSON."""
        command = json.dumps({"prefix": prefix, "format": "json", **arguments})
        send = self.client.mgr_command if prefix.startswith("pg ls") else self.client.mon_command
        status, output, message = send(command, b"")
        if status:
            raise SystemExit(f"ceph {prefix}: {message}")
        return json.loads(output) if output.strip() else None

    def start_missing_osds(self) -> None:
        """A killed OSD comes back empty, as its store was in memory."""
        for osd in sorted(set(self.osds) - set(self._osds)):
            host = osd // self._osds_per_host
            place = ["--crush-location", f"root=default rack=rack0 host=host{host:02}"]
            place += ["--public-addr", address(host)]
            self._osds[osd] = daemon(*on_host(host), "ceph-osd", "-i", str(osd), *place)
        wait_until(
            lambda: self.ask("osd stat")["num_up_osds"] == len(self.osds), "the OSDs to start"
        )
        self.ask("osd in", ids=[str(osd) for osd in self.osds])

    def kill(self, osds: list[int]) -> None:
        for osd in osds:
            self._osds[osd].kill()
        for osd in osds:
            self._osds.pop(osd).wait()
        self.ask("osd down", ids=[str(osd) for osd in osds], definitely_dead=True)
        self.ask("osd out", ids=[str(osd) for osd in osds])

    def cpu_seconds(self) -> float:
        """Of the OSDs that are running."""
        stats = (Path(f"/proc/{osd.pid}/stat").read_text().split() for osd in self._osds.values())
        return sum(int(stat[13]) + int(stat[14]) for stat in stats) / os.sysconf("SC_CLK_TCK")
