import os
import secrets
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode
from urllib.request import Request, urlopen

from cryptography.x509 import load_pem_x509_certificates
from flask import Flask, Response, abort, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from jwt import PyJWKSet
from polaris_oid4vp.cli import FILES, keygen
from polaris_oid4vp.status import StatedAuthority, decide_by_fetching
from polaris_oid4vp.verifier import Verifier

Json = dict[str, Any]

ANCHORS = load_pem_x509_certificates(
    Path(os.environ["OIDC_TRUST_ANCHOR_FILE"]).read_bytes()
)
ISSUER_KEY = PyJWKSet.from_json(
    Path(os.environ["OIDC_TRUST_ANCHOR_JWKS_FILE"]).read_text()
).keys[0]

with TemporaryDirectory() as pki:
    keygen(Path(pki), "localhost")
    CERTIFICATE = Path(pki, FILES["client_cert"]).read_bytes()
    KEY = Path(pki, FILES["client_key"]).read_bytes()


@dataclass
class Transaction:
    """A verdict does not name its request, so each request has its own Verifier."""

    verifier: Verifier
    response_code: str
    claims: Json = field(default_factory=dict)


transactions: dict[str, Transaction] = {}

app = Flask(__name__)
app.secret_key = secrets.token_hex(32)


def fetch_status_list(uri: str) -> bytes:
    asked = Request(uri, headers={"Accept": "application/statuslist+jwt"})
    with urlopen(asked, timeout=5) as answer:
        return bytes(answer.read())


def signed_by_issuer(message: bytes, signature: bytes, _header: Json) -> bool:
    return ISSUER_KEY.Algorithm.verify(message, ISSUER_KEY.key, signature)


def resolve_status(uri: str, idx: int, issuer: str | None) -> object:
    return decide_by_fetching(
        index=idx,
        expected_uri=uri,
        credential_issuer=issuer,
        authority=StatedAuthority(),
        issuer_key_verify=signed_by_issuer,
        fetch=fetch_status_list,
    )


def refuse(reason: str) -> ResponseReturnValue:
    app.logger.warning("refused: %s", reason)
    return Verifier.REFUSAL_BODY, 400


@app.get("/")
def home() -> ResponseReturnValue:
    text = f"Verified {session['name']}" if "name" in session else "Nothing presented"
    return Response(text, mimetype="text/plain")


@app.get("/present")
def present() -> ResponseReturnValue:
    name, code = secrets.token_urlsafe(), secrets.token_urlsafe()
    verifier = Verifier(
        client_cert_pem=CERTIFICATE,
        client_key_pem=KEY,
        request_uri=url_for("request_object", name=name, _external=True),
        response_uri=url_for("response", name=name, _external=True),
        redirect_uri=url_for("done", response_code=code, _external=True),
        issuer_trust_anchors=ANCHORS,
        claims=["given_name", "family_name", ["address", "locality"], "nationalities"],
        status_resolver=resolve_status,
    )
    transactions[name] = Transaction(verifier, code)
    session.clear()
    session["transaction"] = name
    started, _ = verifier.new_request()
    query = urlencode(verifier.authorization_request_params(started))
    return redirect(f"haip-vp://?{query}")


@app.route("/request/<name>", methods=["GET", "POST"])
def request_object(name: str) -> ResponseReturnValue:
    transaction = transactions.get(name) or abort(404)
    signed = transaction.verifier.request_object(
        request.args.get("state"),
        wallet_nonce=request.form.get("wallet_nonce"),
        wallet_metadata=request.form.get("wallet_metadata"),
    )
    return Response(signed or abort(404), mimetype="application/oauth-authz-req+jwt")


@app.post("/response/<name>")
def response(name: str) -> ResponseReturnValue:
    transaction = transactions.get(name) or abort(404)
    form = request.form.to_dict(flat=False)
    status, body, verdict = transaction.verifier.handle_direct_post(form)
    if not verdict.authentic:
        app.logger.warning("refused: %s: %s", verdict.code, verdict.reason)
        return body, status
    # The SDK leaves it to the app what a status that it could not establish means.
    revocation = verdict.revocation
    if revocation["state"] not in ("checked", "no_status_claim"):
        return refuse(f"{revocation['state']}: {revocation['reason']}")
    transaction.claims = verdict.claims
    return body, status


@app.get("/done")
def done() -> ResponseReturnValue:
    transaction = transactions.get(session.get("transaction", ""))
    code = request.args.get("response_code", "").encode()
    if not transaction or not secrets.compare_digest(
        code, transaction.response_code.encode()
    ):
        return refuse("the response code is not that of this browser's request")
    if not transaction.claims:
        return refuse("no presentation was accepted")
    del transactions[session.pop("transaction")]
    session["name"] = transaction.claims["given_name"]
    return redirect("/")
