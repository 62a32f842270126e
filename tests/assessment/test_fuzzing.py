import contextlib
import io
import random

import openpyxl
import pytest

from fragbench.assessment.fitting import fit_results
from fragbench.assessment.hazards import read_hazard
from fragbench.assessment.measures import Measure
from fragbench.assessment.reading import read_results
from fragbench.assessment.roles import Choices
from fragbench.errors import InputError
from fragbench.tables import read_table
from tests.shortcuts import write_anew

TABLES = [
    "im,n,failures\n0.2,10,1\n0.4,10,3\n0.8,10,8\n",
    "Title\nclass;Sa(0.3) g;ds0;ds1;ds2\nA;0,1;9;2;1\nA;0,5;3;4;4\nB;0,2;5;1;1\nB;0,9;1;2;5\n",
    "record\tcollapse_pga\tcensored\na\t0.5\t0\nb\t0.9\t0\nc\t>1.4\t1\nd\t0.7\t0\n",
    "pga drift\n0.1 0.2\n0.3 0.4\n0.5 1.2\n0.7 0.9\n0.9 inf\n",
    "ds,edp,edp_unit\n1,0.2,%\n1,0.3,%\n2,0.9,%\n2,1.4,%\n",
    "pga,ds\n0.1,0\n0.2,1\n0.3,0\n0.4,2\n0.5,1\n0.6,2\n",
]
LAYOUTS = [
    "gm,sa,drift\na,1,0.4\na,2,1.3\nb,1,0.6\nb,2,0.9\nb,3,nan\nc,1,0.3\nc,2,0.5\nc,3,2\n",
    "sa_a,drift_a,sa_b,drift_b,sa_c,drift_c\n1,.4,1,.6,1,.2\n2,1.2,2,.9,2,.5\n,,,,3,1.1\n",
    "sa,GM1 drift,GM2 drift,GM3 drift\n0,0,0,0\n1,.4,.6,.2\n2,1.2,.9,.5\n3,inf,,1.1\n",
    "drift of record;0,5g;1g;2g\nKobe;0,2;0,7;1,4\nTabas;0,5;1,1;\nDuzce;0,1;0,4;0,8\n",
    ',PID-1-1 drift,SA_1.0-0-1\nUnits,rad,g\n0,"[.4, .1]",1\n1,[1.2 1],2\n2,.8,3\n3,2,4\n',
    "im,n,failures,,im,cdf\n.2,10,1,,.1,0\n.4,10,3,,.2,.1\n.8,10,8,,.3,.2\n,,,,.4,.3\n\n,β,.4\n",
    "pga,p_collapse\n0.2,0.1\n0.4,0.35\n0.8,0.8\n",
    "gm,pga,failed\na,1,0\na,2,1\nb,1,0\nb,2,0\nb,3,0\nb,4,1\nc,1,0\nc,2,0\nc,3,1\n",
]
PAIRS = [
    ("0.4,0.6,0.2,0.3\n1.2,0.9,0.5,0.7\n,,1.1,1.5\n", "0.5,1,1.5"),
    (
        "Sa=0.5,a,b,c\nIDR1,.4,1.1,.2\nIDR2,.3,.9,.3\n",
        "Sa=1,a,b,c\nIDR1,2,NaN,.7\nIDR2,1,NaN,1.2\n",
    ),
]
HAZARDS = [
    "0.1\t0.01\n0.4\t0.001\n1\t0\n",
    "pga (g),poe in 50 years\n0.1,0.5\n0.4,0.01\n",
    "#,,\"investigation_time=50.0, imt='PGA'\"\nlon,poe-0.1,poe-0.4\n12,0.5,0.01\n",
]
PIECES = [
    *',;|\t\n\r" .-#%>09',
    "",
    "e308",
    "e-320",
    "1e999",
    "nan",
    "inf",
    "²",
    "\0",
    "1.234",
    "é",
]


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(content) + 1)
        piece = rng.choice([rng.choice(PIECES).encode()] * 4 + [rng.randbytes(1), content[:start]])
        content[start : start + rng.choice([0, 0, 1, 1, 3, 12])] = piece
    return bytes(content)


def fit(path):
    thresholds = (1.0,) * (b"drift" in path.read_bytes())
    fit_results(read_results(path, Choices(thresholds=thresholds)), thresholds=thresholds)


def fit_pair(path):
    """The file holds two, with & between them."""
    first, _, second = path.read_bytes().partition(b"&")
    write_anew(path, first)
    write_anew(other := path.with_name("other"), second)
    choices = Choices(thresholds=(1.0,), demand="IDR" if b"IDR" in first else None)
    fit_results(read_results(path, choices, [other]), thresholds=(1.0,))


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["id", "capacity"], [1, 0.5], [2, 0.7]):
        book.active.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("read", "samples", "count"),
    [
        (fit, [text.encode() for text in TABLES], 1200),
        (fit, [workbook()], 100),
        (fit, [text.encode() for text in LAYOUTS], 600),
        (fit_pair, ["&".join(pair).encode() for pair in PAIRS], 200),
        (lambda path: read_hazard(path, Measure("im")), [text.encode() for text in HAZARDS], 900),
        (
            lambda path: [row.demand("demand") for row in read_table(path, "id", "demand")],
            ["id;demand\n1;0,5\n2;collapse\n".encode(code) for code in ("utf-8", "utf-16")],
            400,
        ),
    ],
    ids=["tables", "workbook", "layouts", "two files", "hazards", "results"],
)
def test_a_damaged_file_raises_only_an_input_error(tmp_path, read, samples, count):
    rng, path = random.Random(0), tmp_path / "file"
    for sample in samples:
        path.write_bytes(sample)
        read(path)
    for _ in range(count):
        write_anew(path, damaged(rng.choice(samples), rng))
        with contextlib.suppress(InputError):
            read(path)
