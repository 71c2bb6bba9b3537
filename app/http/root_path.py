"""Lets the service stand under a proxy's sub-path, whether or not the proxy takes that off the address."""

from starlette.datastructures import MutableHeaders
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send


def route_path(scope: Scope) -> str:
    """The path as routes know it."""
    return str(scope["path"].removeprefix(scope.get("root_path", "")))


def route_address(scope: Scope) -> str:
    """That path as the client encoded it."""
    return str(scope["raw_path"].decode("latin-1").removeprefix(scope.get("root_path", "")))


class RootPath:
    """Routes name their own paths in `Location`, and the sub-path is added here."""

    def __init__(self, app: ASGIApp, root_path: str) -> None:
        self._app, self._root = app, root_path

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not self._root:
            return await self._app(scope, receive, send)
        if scope["path"] == self._root:  # the page's addresses are relative to its folder
            return await RedirectResponse(f"{self._root}/")(scope, receive, send)
        scope = {**scope, "root_path": self._root}
        if not scope["path"].startswith(f"{self._root}/"):
            scope |= {"path": self._root + scope["path"], "raw_path": self._root.encode() + scope["raw_path"]}

        async def relocated(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                if headers.get("location", "").startswith("/"):
                    headers["location"] = self._root + headers["location"]
            await send(message)

        return await self._app(scope, receive, relocated)
