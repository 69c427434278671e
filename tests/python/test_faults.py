"""Faults that the real service cannot be made to show at a chosen moment, from a relay on loopback in front of it."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
from support import flips

import qcds
from qcds.testing import SimulatedService
from qcds.v1 import types_pb2

Fault = Callable[[Iterator[bytes], grpc.ServicerContext], Iterator[bytes]]


class Relay(grpc.GenericRpcHandler):
    """Passes calls on. Each fault listed for a method spoils one call's answer, after the service has acted on it."""

    def __init__(self, upstream: grpc.Channel) -> None:
        self.upstream = upstream
        self.faults: dict[str, list[Fault]] = {}
        self.url = ""

    def service(self, call: grpc.HandlerCallDetails) -> grpc.RpcMethodHandler:
        def answer(request: bytes, context: grpc.ServicerContext) -> Iterator[bytes]:
            answers = self.upstream.unary_stream(call.method)(request)
            faults = self.faults.get(call.method.rpartition("/")[2])
            return faults.pop(0)(answers, context) if faults else answers

        return grpc.unary_stream_rpc_method_handler(answer)


def breaks_after(messages: int, reason: str = "connection reset") -> Fault:
    def fault(answers: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[bytes]:
        with contextlib.suppress(grpc.RpcError):
            yield from list(answers)[:messages]
        context.abort(grpc.StatusCode.UNAVAILABLE, reason)

    return fault


@pytest.fixture
def relay(qcds_service: SimulatedService) -> Iterator[Relay]:
    with grpc.insecure_channel(qcds_service.url.removeprefix("http://"), [("grpc.enable_http_proxy", 0)]) as upstream:
        relay = Relay(upstream)
        server = grpc.server(ThreadPoolExecutor(), [relay])
        relay.url = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
        server.start()
        yield relay
        server.stop(grace=None).wait()


@pytest.fixture
def relayed(relay: Relay) -> Iterator[qcds.Lab]:
    with qcds.Lab(relay.url) as lab:
        yield lab


def test_a_submission_whose_answer_is_lost_makes_one_job(lab: qcds.Lab, relay: Relay, relayed: qcds.Lab) -> None:
    relay.faults["SubmitRun"] = [breaks_after(0)] * 2
    run = relayed.submit(flips(batches=1), name="lost answer")
    assert not relay.faults["SubmitRun"]
    assert [job.job_id for job in lab.jobs() if job.name == "lost answer"] == [run.job_id]


def test_a_broken_stream_of_shots_goes_on_after_the_last_batch(relay: Relay, relayed: qcds.Lab) -> None:
    run = relayed.find_run(relayed.run(flips(batches=3)).run_id)
    relay.faults["StreamShots"] = [breaks_after(1)] * 2
    assert [batch.index for batch in run.batches()] == [0, 1, 2]


def test_an_export_is_whole_or_leaves_the_old_file(relay: Relay, relayed: qcds.Lab, tmp_path: Path) -> None:
    run = relayed.find_run(relayed.run(flips(batches=2)).run_id)
    (path,) = run.export(tmp_path / "run.h5")
    size = path.stat().st_size

    path.write_text("last week's")
    relay.faults["ExportRun"] = [breaks_after(1, "The disk is full.")] * 100
    with pytest.raises(qcds.QcdsError, match="^The disk is full.$"):
        run.export(path)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "last week's"

    relay.faults["ExportRun"] = [breaks_after(1)]
    assert run.export(path)[0].stat().st_size == size


@pytest.mark.parametrize("name", ["../outside", "a/../../outside", "..\\outside", "{folder}/outside"])
def test_no_file_is_written_outside_the_folder(relay: Relay, relayed: qcds.Lab, tmp_path: Path, name: str) -> None:
    chunk = types_pb2.FileChunk(path=name.format(folder=tmp_path), data=b"x")
    relay.faults["CompileFiles"] = [lambda answers, context: iter([chunk.SerializeToString()])]
    with pytest.raises(qcds.QcdsError, match="outside the folder"):
        relayed.compile_files(flips(batches=1), tmp_path / "program")
    assert not list(tmp_path.iterdir())


def test_a_rollback_by_one_step_is_never_sent_twice(relay: Relay, relayed: qcds.Lab) -> None:
    relay.faults["RollBackCalibration"] = [breaks_after(0)] * 2
    with pytest.raises(qcds.UnreachableError, match="may or may not"):
        relayed.calibrations.roll_back()
    assert len(relay.faults["RollBackCalibration"]) == 1
