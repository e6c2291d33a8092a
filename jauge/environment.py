"""The operator's settings, read from the environment. A bad one stops the start, with a hint."""

import os
import re
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import unquote, urlsplit
from zoneinfo import ZoneInfo

import environ
from django.core.exceptions import ImproperlyConfigured

SECRET_KEY_FILE = "secret-key"
DEMO_MARKER = "DEMO"
BACKUP_MARKER = "last-backup"
SHORTEST_PASSPHRASE = 12
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465, "smtps": 465}


def stop(name: str, hint: str) -> NoReturn:
    raise ImproperlyConfigured(f"{name}: {hint}")


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def flag(name: str, default: bool) -> bool:
    word = text(name, str(default)).lower()
    if word not in ("true", "1", "yes", "false", "0", "no"):
        stop(name, "give true or false.")
    return word in ("true", "1", "yes")


def whole_number(name: str, default: int) -> int:
    word = text(name, str(default))
    return int(word) if word.isascii() and word.isdigit() else stop(name, "give a whole number.")


def some_of(name: str, default: str, known: Iterable[str]) -> list[str]:
    words = [word.strip() for word in text(name, default).split(",")]
    if not set(words) <= set(known):
        stop(name, f"choose from {', '.join(known)}.")
    return words


def file(name: str, suffixes: tuple[str, ...] = ()) -> Path | None:
    if not text(name):
        return None
    path = Path(text(name)).expanduser().resolve()
    if not path.is_file() or (suffixes and path.suffix.lower() not in suffixes):
        stop(name, f"there is no {' or '.join(suffixes) or 'such'} file at {path}.")
    return path


def data_dir() -> Path:
    return Path(text("JAUGE_DATA_DIR", "jauge-data")).expanduser().resolve()


def prepare_data_dir() -> None:
    """Makes the folder and its secret key. Several processes may do so at once: the first key stays."""
    folder = data_dir()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not (folder / SECRET_KEY_FILE).exists():
        draft = folder / f".{secrets.token_hex(8)}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, folder / SECRET_KEY_FILE)
        except FileExistsError:
            pass
        finally:
            draft.unlink()


def secret_key() -> str:
    if given := text("JAUGE_SECRET_KEY"):
        return (
            given if len(given) >= 50 else stop("JAUGE_SECRET_KEY", "give 50 or more random characters, or unset it.")
        )
    stored = data_dir() / SECRET_KEY_FILE
    # Commands that need no office, such as `jauge rate`, must not leave a folder behind.
    return stored.read_text().strip() if stored.is_file() else secrets.token_urlsafe(50)


def require_secret_key() -> None:
    if not text("JAUGE_SECRET_KEY") and not (data_dir() / SECRET_KEY_FILE).is_file():
        stop(
            "JAUGE_DATA_DIR",
            f"{data_dir()} has no {SECRET_KEY_FILE} file. Every process needs the office's own folder.",
        )


def time_zone() -> str:
    name = text("JAUGE_TIME_ZONE", "Europe/Paris")
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        stop("JAUGE_TIME_ZONE", f"“{name}” is not a time zone. Give one like Europe/Paris.")
    return name


def base_url(production: bool) -> str:
    url = text("JAUGE_BASE_URL", "" if production else "http://127.0.0.1:8000").rstrip("/")
    try:
        parts = urlsplit(url)
        usable = parts.hostname and not parts.path and parts.port != 0
    except ValueError:
        usable = False
    if not usable or not url.startswith(("https://",) if production else ("https://", "http://")):
        stop("JAUGE_BASE_URL", "give the office's public address, with no path, like https://jauge.example.org.")
    return url


def database() -> dict[str, Any]:
    url = text("DATABASE_URL")
    kept_open = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
    if not url:
        # IMMEDIATE takes the write lock when a transaction begins, so writers queue instead of failing halfway.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"}
        name = data_dir() / "jauge.sqlite3"
        return {"ENGINE": "django.db.backends.sqlite3", "NAME": name, "OPTIONS": options, **kept_open}
    try:
        config = environ.Env.db_url_config(url) if url.startswith(("postgres://", "postgresql://")) else {}
    except ValueError:
        config = {}
    if not config.get("NAME"):
        stop("DATABASE_URL", "give postgres://user:password@host/name, or unset it to use SQLite.")
    return {**config, "OPTIONS": {"connect_timeout": 5, **config.get("OPTIONS", {})}, **kept_open}


def mail(production: bool) -> dict[str, Any]:
    url = text("EMAIL_URL")
    if not url:
        waiting, printing = "accounts.outbox.smtp.NoBackend", "jauge.terminal_mail.TerminalBackend"
        return {"EMAIL_BACKEND": waiting if production else printing}
    _require_escaped("EMAIL_URL", url)
    try:
        parts = urlsplit(url)
        config, port = (environ.Env.email_url_config(url) if parts.scheme in _MAIL_PORTS else {}), parts.port
    except (ValueError, ImproperlyConfigured):
        config = {}
    if not config.get("EMAIL_HOST"):
        stop("EMAIL_URL", "give the mail server, like smtp+tls://user:password@mail.example.org:587.")
    port = port or _MAIL_PORTS[parts.scheme]
    if parts.scheme == "smtp+ssl" and port in (25, 587):
        stop("EMAIL_URL", f"port {port} starts in clear and then encrypts. Use smtp+tls://, or port 465.")
    # RFC 8314: port 465 speaks TLS from its first byte, whatever the address is called.
    is_implicit = port == 465 or parts.scheme == "smtp+ssl" or bool(config.get("EMAIL_USE_SSL"))
    return {
        **config,
        "EMAIL_BACKEND": "accounts.outbox.smtp.EmailBackend",
        "EMAIL_HOST_USER": unquote(parts.username or ""),
        "EMAIL_HOST_PASSWORD": unquote(parts.password or ""),
        "EMAIL_PORT": port,
        "EMAIL_USE_SSL": is_implicit,
        "EMAIL_USE_TLS": not is_implicit and bool(config.get("EMAIL_USE_TLS")),
    }


def _require_escaped(name: str, url: str) -> None:
    if re.search(r"[#/?].*@", url.partition("://")[2]):
        stop(name, "write # as %23, / as %2F and ? as %3F in the user name and the password.")


def _bucket(name: str, endpoint: str) -> dict[str, Any]:
    try:
        import storages.backends.s3  # noqa: F401
    except (ImportError, ImproperlyConfigured):
        stop(name, "S3 storage needs the s3 extra. In the checkout, run: pip install '.[s3]'")
    options = {"bucket_name": text(name), "endpoint_url": endpoint or None}
    options["region_name"] = text("AWS_REGION") or text("AWS_DEFAULT_REGION") or None
    return {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options}


def upload_storage() -> dict[str, Any]:
    if not text("JAUGE_S3_BUCKET"):
        return {"BACKEND": "django.core.files.storage.FileSystemStorage"}
    return _bucket("JAUGE_S3_BUCKET", text("JAUGE_S3_ENDPOINT"))


def backup_bucket() -> dict[str, Any] | None:
    if not text("JAUGE_BACKUP_S3_BUCKET"):
        return None
    if not text("JAUGE_BACKUP_DIR"):
        stop("JAUGE_BACKUP_DIR", "give the folder of the nightly backups, which JAUGE_BACKUP_S3_BUCKET gets copies of.")
    return _bucket("JAUGE_BACKUP_S3_BUCKET", text("JAUGE_BACKUP_S3_ENDPOINT", text("JAUGE_S3_ENDPOINT")))


def backup_passphrase() -> str:
    given = text("JAUGE_BACKUP_PASSPHRASE")
    if text("JAUGE_BACKUP_S3_BUCKET") and len(given) < SHORTEST_PASSPHRASE:
        stop(
            "JAUGE_BACKUP_PASSPHRASE", f"give {SHORTEST_PASSPHRASE} characters or more, to encrypt the bucket's copies."
        )
    return given


def web_address(name: str) -> str:
    if text(name) and not re.fullmatch(r"https?://[!-~]+", text(name)):
        stop(name, "give a whole address, like https://monitor.example.org/ping/1234.")
    return text(name)
