"""The workbench's page, its files, and Plotly's script from the installed package."""

from functools import lru_cache
from hashlib import sha256
from html import escape
from importlib.util import find_spec
from pathlib import Path

from fastapi import FastAPI, HTTPException, Request, Response

_STATIC = Path(__file__).with_name("static")
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    # Plotly writes style attributes, and a style element whose hash changes with its version.
    "style-src 'self' 'unsafe-inline'",
    # It draws heat maps as such images.
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'self'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


def install_workbench(app: FastAPI) -> None:
    files = _list_files()

    def static(request: Request) -> Response:
        path = files.get(request.path_params["name"])
        if path is None:
            raise HTTPException(404)
        content, tag = _read(path, path.stat().st_mtime_ns)
        return _answer(request, content, tag, _MEDIA_TYPES[path.suffix])

    app.add_route("/", _page, include_in_schema=False)
    app.add_route("/static/{name:path}", static, include_in_schema=False)
    # A path prefix without its last slash. A redirect would have to guess the proxy's scheme.
    app.add_api_route("", _page, methods=["GET", "HEAD"], include_in_schema=False)


def _list_files() -> dict[str, Path]:
    """All that is served, by name, so that no caller's text becomes a path."""
    files = {
        path.relative_to(_STATIC).as_posix(): path
        for path in _STATIC.rglob("*")
        if path.suffix in _MEDIA_TYPES
    }
    # Importing plotly would cost time and memory, and only this file of it is used.
    if (plotly := find_spec("plotly")) and plotly.origin:
        files["plotly.min.js"] = Path(plotly.origin).with_name("package_data") / "plotly.min.js"
    return files


def _page(request: Request) -> Response:
    content = (_STATIC / "index.html").read_bytes()
    if root := request.scope.get("root_path"):
        # The browser's address may lack the last slash, and a proxy may hide that it does.
        content = content.replace(b"<head>", f'<head><base href="{escape(root)}/">'.encode(), 1)
    return _answer(request, content, _tag(content), "text/html")


@lru_cache(maxsize=128)
def _read(path: Path, _modified: int) -> tuple[bytes, str]:
    content = path.read_bytes()
    return content, _tag(content)


def _tag(content: bytes) -> str:
    return f'"{sha256(content).hexdigest()[:32]}"'


def _answer(request: Request, content: bytes, tag: str, media_type: str) -> Response:
    # Weak, since the same tag goes out with gzip and without.
    headers = _HEADERS | {"ETag": f"W/{tag}"}
    known = request.headers.get("if-none-match", "").split(",")
    if {tag, "*"} & {entry.strip().removeprefix("W/") for entry in known}:
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=media_type)
