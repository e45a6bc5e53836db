"""The peers' own readers, and the command line that their scripts share."""

from __future__ import annotations

import argparse
import csv
import json
import re
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from network import Network

Rows = Sequence[Sequence[Any]]


class Result(NamedTuple):
    """The best plan's value and a proved lower bound, each None if there is none."""

    best: float | None
    bound: float | None


def read_table(
    x: str, y: str, encoding: str = "utf-8-sig", delimiter: str = ","
) -> Callable[[Path], Rows]:
    def read(path: Path) -> Rows:
        with open(path, encoding=encoding, errors="replace", newline="") as f:
            rows = csv.DictReader(f, delimiter=delimiter)
            return [(r[x].replace(",", "."), r[y].replace(",", ".")) for r in rows]

    return read


def read_geojson(path: Path) -> Rows:
    return [f["geometry"]["coordinates"][:2] for f in json.loads(path.read_text())["features"]]


def read_meshviewer(path: Path) -> Rows:
    spots = [n.get("location") or {} for n in json.loads(path.read_text())["nodes"]]
    return [(s.get("longitude", s.get("lng")), s.get("latitude", s.get("lat"))) for s in spots]


def read_nycmesh(path: Path) -> Rows:
    return [n["coordinates"][:2] for n in json.loads(path.read_text())]


def read_kml(path: Path) -> Rows:
    pattern = r"<Point\b.*?<coordinates>(.*?)</coordinates>"
    return [c.split(",")[:2] for c in re.findall(pattern, path.read_text(errors="replace"), re.S)]


def read_melbourne(path: Path) -> Rows:
    with open(path, encoding="utf-8-sig", newline="") as f:
        return [r["Location"].split(",")[::-1] for r in csv.DictReader(f)]


# The short names of networks.csv: whether the positions are degrees, and how to read them.
READERS: dict[str, tuple[bool, Callable[[Path], Rows]]] = {
    "intel": (False, read_table("x_location", "y_location", delimiter=" ")),
    "grenoble": (False, read_table("x", "y")),
    "zurich": (True, read_table("lng", "lat")),
    "bremen": (True, read_meshviewer),
    "leipzig": (True, read_meshviewer),
    "nycmesh": (True, read_nycmesh),
    "netjson": (True, read_meshviewer),
    "helium": (True, read_kml),
    "barcelona": (True, read_table("LONGITUD", "LATITUD", "latin-1", ";")),
    "melbourne": (True, read_melbourne),
    "cambridge": (True, read_geojson),
    "southbend": (True, read_table("Lon", "Lat")),
    "batonrouge": (True, read_table("longitude", "latitude")),
}


def load_real(name: str, data: Path) -> Network:
    with open(Path(__file__).with_name("networks.csv"), newline="") as f:
        entry = next(row for row in csv.DictReader(f) if row["name"] == name)
    lonlat, read = READERS[name]
    points = []
    for row in read(data / "real" / entry["file"]):
        try:
            x, y = map(float, row)
        except (TypeError, ValueError):
            continue
        if not lonlat or (abs(x) <= 180 and abs(y) <= 90 and (x, y) != (0, 0)):
            points.append((x, y))
    return Network(np.array(points), float(entry["range"]), lonlat)


def load_generated(path: Path, reach: float) -> Network:
    return Network(np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2), ndmin=2), reach)


def parser(about: str | None) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=about)
    made.add_argument("input", help="a name of networks.csv, or a file with the columns id,x,y")
    source = made.add_mutually_exclusive_group(required=True)
    source.add_argument("--data", type=Path, help="for a name: the folder that holds real/")
    source.add_argument("--range", type=float, help="for a file: the radio range")
    made.add_argument("--seconds", type=float, default=60, help="the time limit")
    return made


def report(args: argparse.Namespace, solve: Callable[[Network], Result]) -> None:
    """Prints the result as JSON. The clock starts once the input has been read."""
    net = load_real(args.input, args.data) if args.data else load_generated(args.input, args.range)
    start = time.perf_counter()
    result = solve(net)
    print(json.dumps({**result._asdict(), "seconds": round(time.perf_counter() - start, 4)}))
