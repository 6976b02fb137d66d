"""The data folder, and where things lie in it."""

import hashlib
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

_ROOT = Path(__file__).resolve().parents[1]
CHECKOUT = _ROOT if (_ROOT / "manage.py").is_file() and (_ROOT / "templates").is_dir() else None


def data_folder() -> Path:
    if named := os.environ.get("ERCOTAS_HOME"):
        return Path(named).expanduser().resolve()
    return CHECKOUT / ".ercotas" if CHECKOUT else platformdirs.user_data_path("ercotas").resolve()


def create(home: Path) -> None:
    """Private, since mail holds password links. Under root, PostgreSQL's account must pass through."""
    home.mkdir(mode=0o711 if os.geteuid() == 0 else 0o700, parents=True, exist_ok=True)


def secret_key(home: Path) -> str:
    """The key kept in the data folder, made on first use."""
    path = home / "secret_key"
    if not path.exists():
        create(home)
        # Linking a finished file (mode 600) into place lets processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(48))
            draft.flush()
            os.fsync(draft.fileno())
            with suppress(FileExistsError):
                os.link(draft.name, path)
    return path.read_text().strip()


def socket_folder(home: Path) -> Path:
    """Where the embedded PostgreSQL listens. A socket's path must be short, and plain enough for libpq."""
    data = home / "postgres"
    if re.fullmatch(r"[\w./-]{1,80}", str(data), re.ASCII):
        return data
    return Path("/tmp") / f"ercotas-{os.geteuid()}-{hashlib.sha256(bytes(data)).hexdigest()[:16]}"


def embedded_url(home: Path, database: str) -> str:
    return f"postgresql://postgres@{str(socket_folder(home)).replace('/', '%2F')}:5432/{database}"
