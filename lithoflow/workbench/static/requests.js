// Asking the server, and building elements. Users' text only ever becomes text nodes.
"use strict";

const TOKEN = new URLSearchParams(location.search).get("token");
const STOPPED = "The workbench does not answer. If it was ended, start it again and open the new address.";

const one = (selector) => document.querySelector(selector);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

// Show a text in an element, or hide the element if there is none.
const tell = (element, text) => Object.assign(element, { textContent: text ?? "", hidden: !text });

async function ask(route, body = {}) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${route}?token=${TOKEN}`, request).catch(() => null);
  if (!response || response.status === 403) throw new Error(STOPPED);
  const answer = await response.json().catch(() => ({}));
  if (answer.overtaken) return null;
  if (!response.ok) throw new Error(answer.error ?? "The workbench failed. Its terminal says why.");
  return answer;
}

// A way to ask for one part of the page. An answer that a later question has overtaken is null.
function newestOnly() {
  let newest = 0;
  return async (question) => {
    const own = ++newest;
    try {
      const answer = await question();
      return own === newest ? answer : null;
    } catch (error) {
      if (own === newest) throw error;
      return null;
    }
  };
}
