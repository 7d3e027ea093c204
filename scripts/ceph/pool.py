"""An erasure-coded pool with seeded objects in it."""

import random
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from cluster import Cluster, wait_until
from profiles import profile

NAME = "objects"

# Each group's disks, in the order of the chunks.
Layout = dict[str, list[int]]


class Pool:
    def __init__(
        self, cluster: Cluster, code: dict[str, Any], groups: int, objects: int, chunk_bytes: int
    ) -> None:
        self._cluster, self._groups, self._objects = cluster, groups, objects
        self._noise = random.Random(1).randbytes(code["k"] * chunk_bytes + objects)
        settings = [*profile(code), f"stripe_unit={chunk_bytes}"]
        cluster.ask("osd erasure-code-profile set", name=NAME, profile=settings)
        sizes = {"pg_num": groups, "pgp_num": groups}
        cluster.ask(
            "osd pool create", pool=NAME, pool_type="erasure", erasure_code_profile=NAME, **sizes
        )
        wait_until(self.is_clean, "the new pool")
        cluster.client.wait_for_latest_osdmap()

    def _content(self, number: int) -> bytes:
        """One stripe, different for each object."""
        return self._noise[number : number - self._objects]

    def _for_each_object(self, act: Callable[[Any, int], bool]) -> int:
        with self._cluster.client.open_ioctx(NAME) as io, ThreadPoolExecutor(4) as threads:
            return sum(threads.map(lambda number: act(io, number), range(self._objects)))

    def write(self) -> None:
        self._for_each_object(lambda io, i: io.write_full(str(i), self._content(i)) == 0)

        def counted() -> bool:
            return bool(sum(g["stat_sum"]["num_objects"] for g in self.groups()) == self._objects)

        wait_until(counted, "the objects to be counted")

    def intact_objects(self) -> int:
        size = len(self._noise)
        return self._for_each_object(lambda io, i: io.read(str(i), size) == self._content(i))

    def listing(self) -> dict[str, Any]:
        """What `ceph pg ls` prints. It lags by seconds."""
        listing: dict[str, Any] = self._cluster.ask("pg ls-by-pool", poolstr=NAME)
        return listing

    def groups(self) -> list[dict[str, Any]]:
        return list(self.listing().get("pg_stats", []))

    def is_clean(self) -> bool:
        return [group["state"] for group in self.groups()] == ["active+clean"] * self._groups

    def wanted_layout(self) -> Layout:
        """Where the monitor wants the chunks now, wherever they are."""
        names = [group["pgid"] for group in self.groups()]
        return {name: self._cluster.ask("pg map", pgid=name)["up"] for name in names}

    def pin(self, layout: Layout) -> None:
        for name, disks in layout.items():
            self._cluster.ask("osd pg-upmap", pgid=name, id=disks)
        if self.wanted_layout() != layout:
            raise SystemExit("Ceph did not accept the destinations")

    def wait_for_peering(self, layout: Layout) -> None:
        def peered(group: dict[str, Any]) -> bool:
            # Below `min_size` a group is only peered, and recovers all the same.
            is_ready = "active" in group["state"] or "peered" in group["state"]
            return bool(group["up"] == layout[group["pgid"]] and is_ready)

        wait_until(lambda: all(map(peered, self.groups())), "the groups to peer")

    def delete(self) -> None:
        sure = {"yes_i_really_really_mean_it": True}
        self._cluster.ask("osd pool delete", pool=NAME, pool2=NAME, **sure)
        if NAME in self._cluster.ask("osd crush rule ls"):
            self._cluster.ask("osd crush rule rm", name=NAME)
        self._cluster.ask("osd erasure-code-profile rm", name=NAME)
