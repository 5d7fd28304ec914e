import type { Memory } from "locket-client";

/** A memory may come from any agent, so it is never put in a page as markup. */
function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function page(body: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Reading companion</title>
<style>body { font: 1.1rem/1.5 system-ui; max-width: 36rem; margin: 3rem auto } form { margin: 1rem 0 }</style>
<h1>Reading companion</h1>${body}`;
}

export function welcome(notice: string): string {
  return page(`<p id="notice">${escaped(notice)}</p><a href="/connect">Connect Locket</a>`);
}

export function problem(notice: string): string {
  return page(`<p id="notice">${escaped(notice)}</p><a href="/">Try again</a>`);
}

export function shelf(name: string, memories: Memory[], mayWrite: boolean): string {
  const save = `<form method="post" action="/highlights"><input name="text" aria-label="Highlight" required> <button>Save</button></form>`;
  return page(`<p id="notice">Hello, ${escaped(name || "reader")}.</p>${mayWrite ? save : ""}
<form><input name="q" aria-label="Words"> <button>Find</button></form>
<ul>${memories.map((memory) => `<li>${escaped(memory.content)}</li>`).join("")}</ul>`);
}
