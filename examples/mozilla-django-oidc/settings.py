import os
import secrets
from pathlib import Path

SECRET_KEY = secrets.token_hex(32)
ALLOWED_HOSTS = ["127.0.0.1"]
ROOT_URLCONF = "urls"
LOGIN_REDIRECT_URL = "/"

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "mozilla_django_oidc",
]
MIDDLEWARE = [
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
]
AUTHENTICATION_BACKENDS = ["mozilla_django_oidc.auth.OIDCAuthenticationBackend"]
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": Path(__file__).with_name("db.sqlite3"),
        # Parallel logins queue for the write lock, and none waits for the disk.
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "init_command": "PRAGMA synchronous=OFF",
        },
    }
}
# Without DEBUG, Django would not print why a login was refused.
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
}

# The SDK has no discovery and no issuer setting: it takes each endpoint by itself.
issuer = os.environ["OIDC_ISSUER"].rstrip("/")
OIDC_OP_AUTHORIZATION_ENDPOINT = f"{issuer}/authorize"
OIDC_OP_TOKEN_ENDPOINT = f"{issuer}/token"
OIDC_OP_USER_ENDPOINT = f"{issuer}/userinfo"
OIDC_OP_JWKS_ENDPOINT = f"{issuer}/jwks"
OIDC_RP_SIGN_ALGO = "RS256"
OIDC_RP_CLIENT_ID = os.environ["OIDC_CLIENT_ID"]
OIDC_RP_CLIENT_SECRET = os.environ["OIDC_CLIENT_SECRET"]
