import socket
import subprocess
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest
from support import CAT, NEAR_AND_FAR

import qcds
from qcds.testing import SimulatedService, find_command


@dataclass
class Guarded:
    url: str
    certificate: Path
    operator: str
    reader: str


@pytest.fixture(scope="module")
def guarded(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Guarded]:
    folder = tmp_path_factory.mktemp("guarded")

    def run(*command: str) -> str:
        return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout.strip()

    run(
        *"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=lab".split(),
        *"-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out certificate.pem".split(),
    )
    tokens = [
        run(find_command(), "token", "add", role, "--role", role, "--file", "tokens.json") for role in ("operator", "read-only")
    ]
    files = {"tls_certificate": "certificate.pem", "tls_key": "key.pem", "tokens": "tokens.json"}
    with SimulatedService(folder, {f"service.{key}": folder / name for key, name in files.items()}) as service:
        yield Guarded(service.url, folder / "certificate.pem", *tokens)


def test_the_environment_gives_the_address_token_and_certificate(guarded: Guarded, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("QCDS_SERVER", guarded.url)
    monkeypatch.setenv("QCDS_TOKEN", guarded.operator + "\n")
    monkeypatch.setenv("QCDS_CA_FILE", str(guarded.certificate))
    with qcds.Lab() as lab:
        run = lab.submit(qcds.Classification(CAT, NEAR_AND_FAR))
        assert run.result().run.job.submitted_by == "operator"
        assert guarded.operator not in f"{lab!r} {vars(lab)} {run!r} {vars(run)}"


def test_a_read_only_token_may_predict_but_not_submit(guarded: Guarded) -> None:
    with qcds.Lab(guarded.url, token=guarded.reader, ca_file=guarded.certificate) as lab:
        assert lab.predict(CAT, [0], "ideal").excited_probability == pytest.approx([0], abs=1e-6)
        with pytest.raises(qcds.AccessError, match="operator role"):
            lab.submit(qcds.Classification(CAT, NEAR_AND_FAR))


@pytest.mark.parametrize("token", ["", "qcds_s3cr3t", "qcds_s3cr3t\nsecond line", "qcds_s3cr3té"])
def test_a_bad_token_is_refused_at_once_and_never_quoted(guarded: Guarded, token: str) -> None:
    with pytest.raises((qcds.AccessError, qcds.BadInputError), match="token") as refusal:
        qcds.Lab(guarded.url, token=token, ca_file=guarded.certificate)
    assert "s3cr3t" not in "".join(traceback.format_exception(refusal.value))


def test_an_unknown_certificate_is_refused(guarded: Guarded, tmp_path: Path) -> None:
    with pytest.raises(qcds.UnreachableError, match="QCDS_CA_FILE"):
        qcds.Lab(guarded.url, token=guarded.operator)
    with pytest.raises(qcds.BadInputError, match="absent.pem cannot be read"):
        qcds.Lab(guarded.url, ca_file=tmp_path / "absent.pem")
    with pytest.raises(qcds.BadInputError, match="no PEM certificate"):
        qcds.Lab(guarded.url, ca_file=guarded.certificate.with_name("key.pem"))


@pytest.mark.parametrize(
    "url, reason",
    [
        ("http://fridge.invalid:50551", "not loopback"),
        ("fridge.invalid:50551", "not loopback"),
        ("http://127.0.0.1.invalid:50551", "not loopback"),
        ("https://me:s3cr3t@fridge.invalid:50551", "expected a scheme"),
        ("https://fridge.invalid:50551/?token=s3cr3t", "expected a scheme"),
        ("http://127.0.0.1:65536", "expected a scheme"),
        ("qcds_s3cr3t", "expected a scheme"),
        ("", "expected a scheme"),
    ],
)
def test_a_bad_address_is_refused_before_any_channel_exists(url: str, reason: str, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delattr("grpc.insecure_channel")
    monkeypatch.delattr("grpc.secure_channel")
    with pytest.raises(qcds.BadInputError, match=reason) as refusal:
        qcds.Lab(url)
    assert "s3cr3t" not in str(refusal.value)


def test_a_proxy_in_the_environment_is_not_used(qcds_service: SimulatedService, monkeypatch: pytest.MonkeyPatch) -> None:
    with socket.socket() as dead_proxy:
        dead_proxy.bind(("127.0.0.1", 0))
        monkeypatch.setenv("grpc_proxy", f"http://127.0.0.1:{dead_proxy.getsockname()[1]}")
        monkeypatch.setenv("no_grpc_proxy", "nothing.invalid")
        with qcds.Lab(qcds_service.url) as lab:
            assert lab.status().device == "Python's tests"
