import os
import secrets

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.flask_client import OAuth
from flask import Flask, Response, abort, redirect, session, url_for
from flask.typing import ResponseReturnValue
from joserfc.errors import JoseError

ISSUERS = {
    "first": os.environ["OIDC_ISSUER"],
    "second": os.environ["OIDC_SECOND_ISSUER"],
}

app = Flask(__name__)
app.secret_key = secrets.token_hex(32)

oauth = OAuth(app)
for provider, issuer in ISSUERS.items():
    oauth.register(
        provider,
        client_id=os.environ["OIDC_CLIENT_ID"],
        client_secret=os.environ["OIDC_CLIENT_SECRET"],
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={"scope": "openid profile"},
    )


@app.get("/")
def home() -> ResponseReturnValue:
    text = f"Signed in as {session['user']}" if "user" in session else "Not signed in"
    return Response(text, mimetype="text/plain")


@app.get("/login/<name>")
def login(name: str) -> ResponseReturnValue:
    client = oauth.create_client(name) or abort(404)
    if os.environ.get("SHARED_URI"):
        session["provider"] = name
        redirect_uri = url_for("callback", _external=True)
    else:
        redirect_uri = url_for("callback", name=name, _external=True)
    response: Response = client.authorize_redirect(redirect_uri)
    return response


@app.get("/callback")
@app.get("/callback/<name>")
def callback(name: str | None = None) -> ResponseReturnValue:
    client = oauth.create_client(name or session.get("provider")) or abort(404)
    try:
        user = client.authorize_access_token()["userinfo"]
    except (AuthlibBaseError, JoseError) as error:
        print(f"refused: {error}", flush=True)
        return "Login failed", 401
    session["user"] = f"{user['sub']} at {client.name}"
    return redirect("/")
