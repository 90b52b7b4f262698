/** The public API, by relative URLs: with the key, and with patience when the service is busy. */

import { session } from "./session.js";

const MOST_RETRIES = 4;
const LONGEST_WAIT_SECONDS = 120;

/** A refusal by the service, or with status 0 a failure to reach it. */
export class Problem extends Error {
  /** @param {number} status @param {{detail?: string, errors?: {path: string, message: string}[]}} body */
  constructor(status, body) {
    super(body.detail ?? body.errors?.[0]?.message ?? `The service answered with status ${status}.`);
    this.status = status;
    this.errors = body.errors?.length ? body.errors : [{ path: "", message: this.message }];
  }
}

/**
 * What the page does for the calls. `askForKey(wasRefused)` resolves to a key, or to null to give
 * up. `onBusy(seconds)` is told of each wait, and returns what to call when it is over.
 */
export const hooks = { askForKey: async () => null, onBusy: () => () => {} };

let key = session.read("key");

/**
 * Each call takes `{query, signal}` and throws a Problem. A body is an object, a FormData or a Blob.
 * `get` and `post` give parsed JSON, `file` a Blob, and `stream` a study's result.
 */
export const api = {
  get: async (path, options) => (await send(path, undefined, options)).json(),
  post: async (path, body, options) => (await send(path, body, options)).json(),
  file: async (path, body, options) => (await send(path, body, options)).blob(),
  hasKey: () => Boolean(key),

  async stream(path, body, { onProgress, ...options }) {
    const response = await send(path, body, { ...options, accept: "application/x-ndjson" });
    let last = {};
    try {
      for await (const line of linesOf(response)) {
        last = JSON.parse(line);
        if (last.progress) onProgress(last.progress);
      }
    } catch (error) {
      if (options.signal?.aborted) throw error;
    }
    if (last.result) return last.result;
    if (last.problem) throw new Problem(last.problem.status, last.problem);
    throw new Problem(0, { detail: "The connection broke before the study ended. Run it again." });
  },
};

async function send(path, body, { query, signal, accept = "application/json" } = {}) {
  const search = String(new URLSearchParams(query ?? {}));
  const url = path.replace(/^\/+/, "") + (search && `?${search}`);
  const headers = { Accept: accept };
  if (body !== undefined && !(body instanceof FormData || body instanceof Blob)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const method = body === undefined ? "GET" : "POST";
  for (let retries = 0; ; ) {
    const sentKey = key;
    // Not Authorization, which a proxy in front may be using for its own login.
    if (sentKey) headers["X-API-Key"] = sentKey;
    const response = await fetch(url, { method, headers, body, signal }).catch((error) => {
      if (signal?.aborted) throw error;
      throw new Problem(0, { detail: "The service cannot be reached. Is it still running?" });
    });
    if (response.ok) return response;
    const problem = new Problem(response.status, await response.json().catch(() => ({})));
    if (response.status === 401 && (key !== sentKey || (await renewKey()))) continue;
    const seconds = secondsToWait(response);
    if (seconds === null || retries++ === MOST_RETRIES) throw problem;
    await pause(seconds, signal).finally(hooks.onBusy(seconds));
  }
}

let asking = null;

/** Calls that are refused together share one question. */
async function renewKey() {
  asking ??= hooks.askForKey(Boolean(key)).finally(() => (asking = null));
  const given = await asking;
  if (given) session.write("key", (key = given));
  return Boolean(given);
}

function secondsToWait(response) {
  const header = response.headers.get("Retry-After");
  if (response.status !== 503 || !header) return null;
  const seconds = /^\d+$/.test(header) ? Number(header) : (Date.parse(header) - Date.now()) / 1000;
  return seconds <= LONGEST_WAIT_SECONDS ? Math.max(1, Math.ceil(seconds)) : null;
}

function pause(seconds, signal) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    setTimeout(resolve, seconds * 1000);
    signal?.addEventListener("abort", () => reject(signal.reason), { once: true });
  });
}

async function* linesOf(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let open = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = piece.value.split("\n");
    lines[0] = open + lines[0];
    open = lines.pop();
    yield* lines.filter(Boolean);
  }
  if (open) yield open;
}
