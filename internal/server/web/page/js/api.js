/** @import { Problem } from "./types.js" */

/** A request that the daemon turned down, or that never reached it (status 0). */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {Problem[]} problems
   */
  constructor(status, message, problems = []) {
    super(message);
    this.status = status;
    this.problems = problems;
  }

  /** @param {unknown} error */
  static from(error) {
    return error instanceof Refusal ? error : new Refusal(0, "tpcd does not answer");
  }
}

/**
 * @param {string} route below /api/v1/
 * @param {Record<string, string | number>} query
 * @param {AbortSignal} signal
 */
export function get(route, query = {}, signal = AbortSignal.timeout(8000)) {
  return call(address(route, query), { signal });
}

/**
 * @param {string} route
 * @param {object} body
 * @param {{ method?: string, signal?: AbortSignal }} options
 */
export function send(route, body = {}, { method = "POST", signal = AbortSignal.timeout(60000) } = {}) {
  return call(address(route), {
    method,
    signal,
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
}

/**
 * @param {string} route
 * @param {Blob} file
 */
export function upload(route, file) {
  return call(address(route), { method: "POST", body: file });
}

/**
 * Relative to the page, for a proxy that serves it under a path; and without
 * the login that a wall display may carry in its address, which fetch refuses.
 * @param {string} route
 * @param {Record<string, string | number>} query
 */
export function address(route, query = {}) {
  const url = new URL(`api/v1/${route}`, location.origin + location.pathname);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  return url;
}

/**
 * @param {URL} url
 * @param {RequestInit} options
 * @returns {Promise<any>}
 */
async function call(url, options) {
  const response = await fetch(url, options);
  if (response.ok) return response.json();
  const complaint = await response.json().catch(() => ({}));
  const otherwise =
    response.status === 401 ? "the login was refused; reload the page to log in" : `HTTP error ${response.status}`;
  throw new Refusal(response.status, complaint.error ?? otherwise, complaint.problems);
}

/** @param {number} ms */
export function pause(ms) {
  return new Promise((resume) => setTimeout(resume, ms));
}
