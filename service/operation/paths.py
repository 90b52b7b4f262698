"""From the path of a request to the route that it means."""

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from starlette.routing import Mount, Route, compile_path
from starlette.types import ASGIApp, Receive, Scope, Send

OTHER = "other"


def route_path(scope: Scope) -> str:
    """The path without the prefix, as the router reads it."""
    path: str = scope["path"]
    root = scope.get("root_path")
    return path[len(root) :] if root and _is_under(path, root) else path


class Templates:
    """The app's routes by path. A request need not reach the router to have one."""

    def __init__(self, app: FastAPI):
        # Included routers are opaque in `app.routes`, and the app's own document is slow to build.
        paths = list(get_openapi(title=app.title, version=app.version, routes=app.routes)["paths"])
        for route in app.routes:
            if isinstance(route, Route):
                paths.append(route.path)
            elif isinstance(route, Mount) and route.path:
                paths.append(f"{route.path}/{{path:path}}")
        self._plain = frozenset(path for path in paths if "{" not in path)
        self._patterns = [compile_path(path)[:2] for path in paths if "{" in path]

    def of(self, path: str) -> str:
        if path in self._plain:
            return path
        return next((name for pattern, name in self._patterns if pattern.match(path)), OTHER)


class Prefix:
    """Serves under a prefix, whether or not the proxy in front has taken it off."""

    def __init__(self, app: ASGIApp, root: str, templates: Templates):
        self._app, self._root, self._templates = app, root, templates

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and not scope.get("root_path"):
            path, root = scope["path"], self._root
            scope = {**scope, "root_path": root}
            # A prefix such as /v1 is also how routes begin.
            if not _is_under(path, root) or self._templates.of(path) != OTHER:
                scope["path"] = root + path
                if scope.get("raw_path"):
                    scope["raw_path"] = root.encode() + scope["raw_path"]
        await self._app(scope, receive, send)


def _is_under(path: str, root: str) -> bool:
    return path == root or path.startswith(f"{root}/")
