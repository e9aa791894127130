"""Starts and stops the relay of contenders/src/bin/relay.rs, which stands for a network."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from .model import BUILT


@dataclass
class Relay:
    port: int
    # Round trips are delayed and counted while this file exists.
    flag: Path
    # Known once the relay has stopped.
    round_trips: int = 0


@contextmanager
def relay_to(server_port: str) -> Iterator[Relay]:
    with TemporaryDirectory() as folder:
        flag = Path(folder, "timed")
        with subprocess.Popen(
            [str(BUILT / "relay"), server_port, str(flag)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        ) as process:
            assert process.stdout is not None
            relay = Relay(int(process.stdout.readline()), flag)
            yield relay
            relay.round_trips = int(process.communicate()[0])
