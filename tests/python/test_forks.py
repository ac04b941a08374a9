"""A forked child, as `multiprocessing` makes, can repeat any call that its parent has made."""

import multiprocessing

import pytest

import coccinella

SHORT = {"run": {"duration": 0.1, "replicates": 2}}


def work():
    coccinella.check("search")
    assert coccinella.run("search", set=SHORT).table("totals").num_rows > 0


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_does_not_wait_for_its_parents_threads():
    work()
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    # The limit is no test of speed: it only keeps a failure from being a hang.
    child.join(60)
    status = child.exitcode
    child.kill()
    assert status == 0
