"""Signatures are read in one place, and their annotations are not evaluated."""

import sys

import pytest
from support import ROOT

from fmcga._common.signatures import parameters, takes


def test_parameters():
    assert parameters(lambda a, b=1: 0) == ["a", "b"] and parameters(max) == []
    assert [takes(lambda a, b=1: 0, count) for count in range(4)] == [False, True, True, False]
    assert takes(max, 7) and not takes(7, 1)


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are lazy from 3.14 on")
def test_an_annotation_may_name_what_only_a_type_checker_sees():
    names = {}
    exec("def callback(intermediate_result: Missing) -> Absent: pass", names)
    assert parameters(names["callback"]) == ["intermediate_result"]


def test_no_other_module_reads_one():
    readers = [p.name for p in (ROOT / "fmcga").rglob("*.py") if "inspect" in p.read_text("utf-8")]
    assert readers == ["signatures.py"]
