import os
import secrets
from typing import Any

from auth0_server_python.auth_server.server_client import ServerClient
from auth0_server_python.error import Auth0Error
from auth0_server_python.store.abstract import StateStore
from auth0_server_python.telemetry import Telemetry
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.routing import Route

Json = dict[str, Any]


class RequestStore(StateStore):
    """The SDK comes with no store. This one keeps a session for one request."""

    async def set(self, identifier: str, state: Json, options: Json) -> None:
        options[identifier] = state

    async def get(self, identifier: str, options: Json) -> Json | None:
        return options.get(identifier)

    async def delete(self, identifier: str, options: Json) -> None:
        options.pop(identifier, None)


# The SDK has no setting that turns its telemetry headers off.
silent = Telemetry.default()
silent.headers.clear()
Telemetry.default = lambda: silent

secret = secrets.token_hex(32)
auth0 = ServerClient(
    domain=os.environ["OIDC_ISSUER"].removeprefix("https://"),
    client_id=os.environ["OIDC_CLIENT_ID"],
    client_secret=os.environ["OIDC_CLIENT_SECRET"],
    secret=secret,
    state_store=RequestStore({"secret": secret}),
)


async def ask(request: Request) -> PlainTextResponse:
    sub = request.query_params["user"]
    try:
        await auth0.login_backchannel(
            {"login_hint": {"sub": sub}, "binding_message": "W4SCT"}, store_options={}
        )
    except Auth0Error as error:
        print(f"refused: {error}", flush=True)
        return PlainTextResponse("Failed", 403)
    return PlainTextResponse(f"Approved by {sub}")


app = Starlette(routes=[Route("/ask", ask, methods=["POST"])])
