"""Django's settings. docs/operators.md lists those that an operator can set."""

from pathlib import Path
from urllib.parse import urlsplit

from jauge import environment as env
from jauge.static_files import fingerprint
from rules.catalogue import DEFAULT_RULE, RULES

_PACKAGE = Path(__file__).resolve().parent
ASSETS_DIR = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent

JAUGE_DATA_DIR = env.data_dir()
JAUGE_DEMO = env.flag("JAUGE_DEMO", False) or (JAUGE_DATA_DIR / env.DEMO_MARKER).exists()
JAUGE_PRODUCTION = env.flag("JAUGE_PRODUCTION", env.text("JAUGE_BASE_URL").startswith("https://") and not JAUGE_DEMO)
JAUGE_BASE_URL = env.base_url(JAUGE_PRODUCTION)
JAUGE_AUTHORITY = env.text("JAUGE_AUTHORITY", "Jauge DEMO" if JAUGE_DEMO else "" if JAUGE_PRODUCTION else "Jauge")
JAUGE_LOGO = env.file("JAUGE_LOGO", (".png", ".jpg", ".jpeg", ".svg"))
JAUGE_RULES = env.some_of("JAUGE_RULES", ",".join(RULES) if JAUGE_DEMO else DEFAULT_RULE, RULES)
# Jauge does not speak TLS itself, so in production there is always a proxy.
JAUGE_PROXIES = env.whole_number("JAUGE_PROXIES", 1 if JAUGE_PRODUCTION else 0)
JAUGE_COUNCIL_TWO_FACTOR = JAUGE_PRODUCTION
JAUGE_RATE_LIMITS = {
    "upload": (60, 3600),
    "verify": (30, 600),
    "confirm": (30, 600),
    "invite": (30, 3600),
    "export": (30, 600),
    "copy": (120, 600),
    "simulator": (env.whole_number("JAUGE_TRIALS_PER_MINUTE", 300), 60),
}
# The worker alone talks to a mail server, so that a slow one holds up no page.
JAUGE_MAIL_AT_ONCE = not JAUGE_PRODUCTION and not env.text("EMAIL_URL")
JAUGE_BACKUP_DIR = Path(env.text("JAUGE_BACKUP_DIR")).expanduser().resolve() if env.text("JAUGE_BACKUP_DIR") else None
JAUGE_BACKUPS_KEPT = max(1, env.whole_number("JAUGE_BACKUPS_KEPT", 14))
JAUGE_BACKUP_BUCKET = env.backup_bucket()
JAUGE_BACKUP_PASSPHRASE = env.backup_passphrase()
JAUGE_PING_URL = env.web_address("JAUGE_PING_URL")
if not JAUGE_AUTHORITY:
    env.stop("JAUGE_AUTHORITY", "give the name that certificates are issued in.")

SECRET_KEY = env.secret_key()
DEBUG = False
ALLOWED_HOSTS = [urlsplit(JAUGE_BASE_URL).hostname, "127.0.0.1", "localhost"]
CSRF_TRUSTED_ORIGINS = [JAUGE_BASE_URL]
CSRF_FAILURE_VIEW = "jauge.views.errors.csrf_failure"
ROOT_URLCONF = "jauge.urls"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": env.database()}
# Login limits count here, so that every process sees the same count.
CACHES = {
    "default": {
        "BACKEND": "jauge.upkeep.full_disk.LoudCache",
        "LOCATION": "jauge_cache",
        "OPTIONS": {"MAX_ENTRIES": 50_000},
    },
    # Each process keeps the parts of pages that never change.
    "template_fragments": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 1000},
    },
}

INSTALLED_APPS = [
    "jauge",
    "letterhead",
    "accounts",
    "rules",
    "boats",
    "certificates",
    "measurers",
    "regattas",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_htmx",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "jauge.middleware.CompressionMiddleware",
    "jauge.middleware.StaticFilesMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "jauge.api.middleware.PublicApiMiddleware",
    "jauge.middleware.GuardMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "accounts.middleware.PersonMiddleware",
    "certificates.desk.changed_hands.ChangedHandsMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "jauge.templatetags.once",
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_filters",
                "rules.templatetags.figures",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "jauge.views.site.office_context",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = CRISPY_TEMPLATE_PACK = "bootstrap5"

LANGUAGES = [("fr", "Français"), ("en", "English"), ("es", "Español")]
LANGUAGE_CODE = env.some_of("JAUGE_LANGUAGE", "en", dict(LANGUAGES))[0]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [ASSETS_DIR / "locale"]
FORMAT_MODULE_PATH = ["jauge.formats"]
TIME_ZONE = env.time_zone()

STATIC_URL = f"/static/{fingerprint(ASSETS_DIR / 'static')}/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600
MEDIA_ROOT = JAUGE_DATA_DIR / "uploads"
STORAGES = {
    "default": env.upload_storage(),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
DATA_UPLOAD_MAX_NUMBER_FILES = 10

vars().update(env.mail(JAUGE_PRODUCTION))
# RFC 5321 4.5.3.2.6: a server may take ten minutes to accept a message.
EMAIL_TIMEOUT = 600
JAUGE_MAIL_FROM = env.text("JAUGE_MAIL_FROM")
DEFAULT_FROM_EMAIL = JAUGE_MAIL_FROM or ("" if JAUGE_PRODUCTION and env.text("EMAIL_URL") else "jauge@localhost")
if "@" not in DEFAULT_FROM_EMAIL:
    env.stop("JAUGE_MAIL_FROM", "give the address that mail is sent from, like jauge@example.org.")

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "my_boats"
ACCOUNT_ADAPTER = "accounts.adapter.AccountAdapter"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_SIGNUP_FORM_CLASS = "accounts.signup.SignupForm"
ACCOUNT_FORMS = {
    "signup": "accounts.proving.forms.SignupForm",
    "request_login_code": "accounts.proving.forms.RequestLoginCodeForm",
    "reset_password": "accounts.proving.forms.ResetPasswordForm",
}
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "mandatory"
ACCOUNT_LOGIN_ON_EMAIL_CONFIRMATION = True
ACCOUNT_RATE_LIMITS = {
    "login": "20/m/ip",
    "login_failed": "10/m/ip,5/5m/key",
    "signup": "20/h/ip",
    "reset_password": "20/h/ip,5/h/key",
}
ACCOUNT_LOGIN_BY_CODE_ENABLED = True
# Long enough for a slow mail server, and for finding one's glasses.
ACCOUNT_LOGIN_BY_CODE_TIMEOUT = 15 * 60
ACCOUNT_CHANGE_EMAIL = ACCOUNT_REAUTHENTICATION_REQUIRED = ACCOUNT_EMAIL_NOTIFICATIONS = True
# Otherwise two-factor login forbids a change of address. Nobody logs in at all before verifying a first one.
MFA_ALLOW_UNVERIFIED_EMAIL = True
ACCOUNT_REAUTHENTICATION_METHODS = ["password", "mfa"]
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = f"[{JAUGE_AUTHORITY}] "
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_TOTP_ISSUER = JAUGE_AUTHORITY
MFA_TOTP_TOLERANCE = 1

if JAUGE_PROXIES:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
if JAUGE_PRODUCTION:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS, SECURE_HSTS_PRELOAD = True, env.flag("JAUGE_HSTS_PRELOAD", True)

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {
        # Without its subsetter WeasyPrint is only slower, and says so for each font. `jauge doctor` says it once.
        "quiet": {"()": "django.utils.log.CallbackFilter", "callback": lambda record: "HarfBuzz" not in str(record.msg)}
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "filters": ["quiet"]}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
        # pyHanko logs a traceback for each bad PDF; the verdict already says what is wrong.
        "pyhanko": {"level": "CRITICAL"},
        "pyhanko_certvalidator": {"level": "CRITICAL"},
    },
}
