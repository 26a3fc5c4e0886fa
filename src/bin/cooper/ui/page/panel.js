// What every tab does: take a text from the keyboard, an example or a file; run; cancel; show the answer or the error.

import { button, html } from "./dom.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { ask } from "./server.js";

/** More of a file than this need not be sent for the program to refuse it. */
const MAX_SENT = 32 * 2 ** 20;

const CANCELLED = new Error("Cancelled");
const REPLACED = new Error("Replaced by a later request");

export class Panel {
  #controller = new AbortController();
  #pending = 0;
  #started = false;

  /** The tab called `name`, which is also its route. `show(answer, fields, panel)` makes an answer's elements. */
  constructor(name, show) {
    Object.assign(this, { name, show, section: document.getElementById(name) });
    this.form = this.section.querySelector("form");
    this.#complete();
    this.editor = new Editor(this.find(".editor"));
    this.#listen();
  }

  find(selector) {
    return this.section.querySelector(selector);
  }

  /** Adds the parts that all tabs share. */
  #complete() {
    const copy = (id) => document.getElementById(id).content.cloneNode(true);
    const slot = this.find("[data-editor]");
    slot.append(copy("editor"));
    slot.querySelector("textarea").id = slot.querySelector("label").htmlFor = `${this.name}-text`;
    slot.querySelector("label").textContent = slot.dataset.editor;
    this.find(".examples").append(...EXAMPLES[this.name].map((each) => button(each.title, () => this.load(each))));
    this.form.append(copy("actions"));
    this.form.noValidate = true;
    this.output = this.section.appendChild(html("div", { class: "output" }));
  }

  #listen() {
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.run();
    });
    this.find(".options")?.addEventListener("change", (event) => event.target.type !== "text" && this.run());
    this.find(".cancel").addEventListener("click", () => this.cancel());
    addEventListener("pagehide", () => this.cancel());
    const picker = this.find("[type=file]");
    this.find(".open").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      if (picker.files.length > 0) this.loadFrom("decode", picker.files[0].slice(0, MAX_SENT));
      picker.value = "";
    });
  }

  /** Runs the first example, the first time that the tab is seen. */
  start() {
    if (!this.#started) this.load(EXAMPLES[this.name][0]);
    this.#started = true;
  }

  /** The form's values by name. */
  get fields() {
    const named = [...this.form.elements].filter((element) => element.name);
    return Object.fromEntries(
      named.map(({ name, type, checked, value }) => [name, type === "checkbox" ? checked : value]),
    );
  }

  load({ text, variables }) {
    this.editor.text = text;
    if (variables !== undefined) this.form.elements.variables.value = variables;
    return this.run();
  }

  /** Loads the text that `route` makes of `body`. */
  loadFrom(route, body) {
    this.#abort(REPLACED);
    return this.attempt(async () => this.load(await this.ask(route, body)));
  }

  async run() {
    this.#abort(REPLACED);
    this.#clearError();
    const fields = this.fields;
    this.output.setAttribute("aria-busy", "true");
    try {
      const answer = await this.ask(this.name, fields);
      this.output.replaceChildren(html("div", {}, this.show(answer, fields, this)));
      if (answer.error) this.#report(answer.error, fields.text);
    } catch (error) {
      if (error === REPLACED) return;
      this.output.replaceChildren();
      this.#report(error, fields.text);
    }
    this.output.removeAttribute("aria-busy");
  }

  /** Runs `action`, and reports its failure. */
  async attempt(action) {
    this.#clearError();
    try {
      await action();
    } catch (error) {
      if (error === REPLACED) return;
      this.#report(error);
      this.output.removeAttribute("aria-busy");
    }
  }

  /** Asks the program, in a way that Cancel or the next run stops. */
  async ask(route, body) {
    this.#count(+1);
    try {
      return await ask(route, body, this.#controller.signal);
    } finally {
      this.#count(-1);
    }
  }

  cancel() {
    this.#abort(CANCELLED);
  }

  #abort(reason) {
    this.#controller.abort(reason);
    this.#controller = new AbortController();
  }

  #count(change) {
    this.#pending += change;
    const cancel = this.find(".cancel");
    if (this.#pending === 0 && document.activeElement === cancel) this.find("[type=submit]").focus();
    cancel.disabled = this.#pending === 0;
    this.find(".actions [role=status]").textContent = cancel.disabled ? "Done" : "Running…";
  }

  /** Shows `error`, at its place if the editor still has the `text` that it is about. */
  #report(error, text) {
    this.find(".actions [role=status]").textContent = error === CANCELLED ? "Cancelled" : "Failed";
    if (error === CANCELLED) return;
    this.find(".error").replaceChildren(error.message);
    if (error.field) this.form.elements[error.field]?.setAttribute("aria-invalid", "true");
    if (error.line && text === this.editor.text) {
      const visit = () => {
        this.editor.area.focus();
        if (text === this.editor.text) this.editor.mark(error);
      };
      this.find(".error").prepend(button(`Line ${error.line}, column ${error.column}`, visit, { class: "link" }), ": ");
      this.editor.mark(error);
    }
  }

  #clearError() {
    this.find(".error").replaceChildren();
    this.editor.unmark();
    for (const element of this.form.elements) element.removeAttribute("aria-invalid");
  }
}
