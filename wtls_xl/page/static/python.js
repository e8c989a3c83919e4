// Starts Python in a worker, and carries requests to it (wtls_xl/page/session.py). Text is only ever set as text.
"use strict";
const $ = (id) => document.getElementById(id);
const waiting = new Map();
let worker, announce, isReady = false, requests = 0;
const started = new Promise((resolve) => (announce = resolve));

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function progress(step, text) {
  $("progress").value = step;
  $("progress-text").textContent = `${text} … You can paste and type meanwhile.`;
}

function fail(reason) {
  $("starting").hidden = true;
  $("failure").textContent =
    `Python has stopped, or cannot start in this browser. Reload the page, which keeps your job, or use a current Chrome, Edge, Firefox or Safari. (${reason})`;
}

async function startPython() {
  progress(1, "Unpacking");
  const parts = {};
  for (const element of document.querySelectorAll("script[data-part]")) {
    const text = element.textContent, pieces = [];
    element.remove();
    for (let at = 0; at < text.length; at += 1 << 21) {
      pieces.push(bytesOf(text.slice(at, at + (1 << 21))));
      await new Promise((resolve) => setTimeout(resolve)); // so that typing goes on
    }
    parts[element.dataset.part] = new Response(new Blob(pieces).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  for (const name in parts) parts[name] = await parts[name];
  worker = new Worker(URL.createObjectURL(new Blob([parts["worker.js"]], { type: "text/javascript" })));
  worker.onerror = (event) => fail(event.message);
  worker.onmessage = ({ data }) => {
    if (data.step) progress(data.step, data.text);
    if (data.failure) fail(data.failure);
    if (data.ready) {
      $("starting").hidden = true;
      isReady = true;
      announce();
    }
    if (data.id) waiting.get(data.id)(JSON.parse(data.answer));
  };
  worker.onmessageerror = () => fail("a message from Python could not be read");
  // As buffers, since in Safari's engine the worker of a page from a file cannot read a Blob.
  worker.postMessage({ parts }, Object.values(parts));
}

function bytesOf(base64) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(base64);
  const text = atob(base64), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

// The request is taken as it is now, even if Python is not yet ready for it.
async function ask(action, more = {}) {
  const id = ++requests, request = JSON.stringify({ action, ...more });
  if (!isReady) await started;
  const answer = await new Promise((resolve) => {
    waiting.set(id, resolve);
    worker.postMessage({ id, request, needsWriter: more.kind === "pdf" });
  });
  waiting.delete(id);
  return answer;
}
