"""Temporary TLS keys. Whoever can reach a Dask scheduler can run code as its owner, so each gets its own."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from deploy.errors import ClusterError

if TYPE_CHECKING:
    from distributed import Security

KEY_FILE = "keys.pem"
_CLOCK_ERROR = timedelta(days=30)  # A node whose clock is behind must not find the certificate too new.
_LIFETIME = timedelta(days=3 * 365)


def write_keys(folder: Path) -> Path:
    """A new self-signed certificate and its key, in one file that only the owner can read."""
    content = _certificate_and_key()
    path = folder / KEY_FILE
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        exposed = os.name == "posix" and os.fstat(file.fileno()).st_mode & 0o077
        if not exposed:
            file.write(content)
    if exposed:
        path.unlink()
        raise ClusterError(
            f"the file system of {folder} cannot keep a file private, so it cannot hold the cluster's keys. "
            "Set shared_directory in the profile (for a local run, TMPDIR) to a folder that can."
        )
    return path


def _certificate_and_key() -> str:
    from cryptography import x509
    from cryptography.hazmat.primitives.asymmetric import rsa
    from cryptography.hazmat.primitives.hashes import SHA256
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=moorcast")
    builder = x509.CertificateBuilder().subject_name(name).issuer_name(name).public_key(key.public_key())
    builder = builder.not_valid_before(now - _CLOCK_ERROR).not_valid_after(now + _LIFETIME)
    builder = builder.add_extension(x509.SubjectAlternativeName([x509.DNSName("moorcast")]), critical=False)
    certificate = builder.serial_number(x509.random_serial_number()).sign(key, SHA256())
    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    return (certificate.public_bytes(Encoding.PEM) + private).decode()


def read_keys(path: Path) -> "Security":
    from distributed import Security

    roles = {
        f"tls_{role}_{part}": str(path)
        for role in ("client", "scheduler", "worker")
        for part in ("cert", "key")
    }
    return Security(require_encryption=True, tls_ca_file=str(path), **roles)
