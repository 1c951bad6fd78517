"""Installs and runs yosys, nextpnr and SymbiYosys, in their YoWASP builds.

Paths are relative to the project's root, because YoWASP sees only what is under the working
directory.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import venv
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

VERILOG: Path = Path("build/verilog")
TOOLS: Path = Path("build/venv")
REQUIREMENTS: Path = Path(__file__).with_name("requirements.txt")
# nextpnr's names for each column, on the iCE40 and on the ECP5.
COLUMNS: dict[str, tuple[str, ...]] = {
    "logic cells": ("ICESTORM_LC", "TRELLIS_COMB"),
    "block RAM": ("ICESTORM_RAM", "DP16KD"),
    "SPRAM": ("ICESTORM_SPRAM",),
    "multipliers": ("ICESTORM_DSP", "MULT18X18D"),
}

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")


class Failure(Exception):
    """A step that failed, with a message for the user."""


@dataclass(frozen=True)
class Report:
    """What nextpnr found: (used, available) by column, and (achieved, needed) MHz by clock net."""

    resources: dict[str, tuple[int, int]]
    clocks: dict[str, tuple[float, float]]

    @staticmethod
    def read(path: Path) -> Report:
        found = json.loads(path.read_text())
        resources = {
            column: (use["used"], use["available"])
            for column, names in COLUMNS.items()
            for name, use in found["utilization"].items()
            if name in names
        }
        # nextpnr also times the constant net that feeds the clock pin of an unregistered multiplier.
        clocks = {
            net: (fmax["achieved"], fmax["constraint"])
            for net, fmax in found["fmax"].items()
            if "PACKER_GND" not in net
        }
        if not clocks:
            raise Failure(f"nextpnr timed no path; see {path}")
        return Report(resources, clocks)

    def counts(self) -> list[str]:
        return ["{} of {}".format(*self.resources[c]) if c in self.resources else "-" for c in COLUMNS]

    def misses(self, name: str) -> list[str]:
        return [
            f"{name} makes {achieved:.2f} MHz on {net}; it needs {needed:.2f}"
            for net, (achieved, needed) in self.clocks.items()
            if achieved < needed
        ]


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def print_table(rows: list[list[str]]) -> None:
    width = max(len(row[0]) for row in rows)
    for row in rows:
        print(row[0].ljust(width) + "".join(f"{cell:>16}" for cell in row[1:]), flush=True)


def run(tool: str, arguments: list[str], log: Path) -> None:
    log.parent.mkdir(parents=True, exist_ok=True)
    programs = TOOLS.resolve() / "bin"
    environment = {**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    with log.open("w") as file:
        command = [str(programs / tool), *arguments]
        status = subprocess.run(command, stdout=file, stderr=subprocess.STDOUT, env=environment).returncode
    if status != 0:
        ending = "\n".join(log.read_text(errors="replace").splitlines()[-25:])
        raise Failure(f"{ending}\n{tool} failed; see {log}")


def install(*tools: str) -> None:
    """Installs everything, and has these tools compile themselves before two runs race to."""
    wanted = REQUIREMENTS.read_text()
    stamp, log = TOOLS / "installed.txt", TOOLS.with_name("install.log")
    if not (stamp.exists() and stamp.read_text() == wanted and (TOOLS / "bin/python").exists()):
        say(f"Installing the FPGA tools in {TOOLS}. They compile themselves once: about 3 minutes.")
        venv.create(TOOLS, clear=True, symlinks=True, with_pip=True)
        run("python", ["-m", "pip", "install", "-r", str(REQUIREMENTS)], log)
        stamp.write_text(wanted)
    for tool in tools:
        run(tool, ["-V"], log)


def verilog(name: str) -> Path:
    path = VERILOG / name
    if not path.is_file():
        raise Failure(f"{path} is missing; run `make verilog`")
    return path


def for_ice40(top: str) -> str:
    """Yosys's commands that synthesize `top` for the UP5K.

    Yosys 0.71 reorders a block RAM's first contents with XORs, through which the undefined bits of
    unused columns spoil their neighbours. So those bits are zeroed before that step.
    """
    synth = f"synth_ice40 -dsp -spram -top {top}"
    return (
        f"{synth} -run :map_ram; memory_libmap -lib +/ice40/brams.txt -lib +/ice40/spram.txt; "
        f"setundef -zero -params t:$__ICE40_RAM4K_; {synth} -run map_ram:"
    )


def side_by_side(work: Callable[[Job], Outcome], jobs: Iterable[Job]) -> list[Outcome]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, jobs))


def finish(main: Callable[[], None]) -> None:
    try:
        main()
    except Failure as failure:
        sys.exit(str(failure))
