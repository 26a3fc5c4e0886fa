// What every tab does: take a text from the keyboard, an example or a file, and keep it; run; cancel; show the answer
// or the error.

import { button, html, note } from "./dom.js";
import { Editor } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import { History } from "./history.js";
import { ask } from "./server.js";
import { recall, save } from "./storage.js";

/** More of a file than this need not be sent for the program to refuse it. */
const MAX_SENT = 32 * 2 ** 20;
/** In milliseconds: how soon typing is saved, and the longest job that a reload runs again. */
const SAVE_DELAY = 300;
const QUICK = 2000;
/** The fields that a job depends on. */
const INPUT = ":is([data-editor], .options)";
/** The fields that say what to do with one text, and their values for a text that does not set them. */
const BLANK = { variables: "", way: "eliminate", witness: false };

const CANCELLED = new Error("Cancelled");
const REPLACED = new Error("Replaced by a later request");

export class Panel {
  #controller = new AbortController();
  #pending = 0;
  #started = false;
  /** The `fields` that the output is for, and whether it came `quickly`. */
  #shown = null;
  #saving;

  /** The tab called `name`, which is also its route. `show(answer, fields, panel)` makes an answer's elements. */
  constructor(name, show) {
    Object.assign(this, { name, show, section: document.getElementById(name) });
    this.form = this.section.querySelector("form");
    this.#complete();
    this.editor = new Editor(this.find(".editor"));
    this.history = new History(
      () => ({ ...this.fields, selection: this.editor.selection }),
      (state) => this.#return(state),
    );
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
    this.status = this.find(".actions [role=status]");
    this.error = Object.assign(this.find(".error"), { id: `${this.name}-error` });
    this.output = this.section.appendChild(html("div", { class: "output" }));
  }

  #listen() {
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.run();
    });
    this.form.addEventListener("input", () => this.#noteChange());
    this.editor.area.addEventListener("beforeinput", (event) => {
      const move = { historyUndo: "undo", historyRedo: "redo" }[event.inputType];
      if (!move) return this.history.record(event.inputType === "insertFromPaste" ? null : event.inputType);
      event.preventDefault();
      if (document.activeElement === this.editor.area) this.history[move]();
    });
    this.find(".options")?.addEventListener("change", (event) => event.target.type !== "text" && this.run());
    this.find(".cancel").addEventListener("click", () => this.cancel());
    addEventListener("pagehide", () => {
      this.cancel();
      if (this.#started) this.#save();
    });
    const picker = this.find("[type=file]");
    this.find(".open").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      const [file] = picker.files;
      if (file) this.loadFrom(() => this.ask("decode", file.slice(0, MAX_SENT)));
      picker.value = "";
    });
  }

  /** The first time that the tab is seen, brings back what was in it, or else runs the first example. */
  start() {
    if (this.#started) return;
    this.#started = true;
    const saved = recall(this.name);
    this.#fill(saved?.fields ?? { ...BLANK, ...EXAMPLES[this.name][0] });
    if (saved && !saved.rerun) this.status.textContent = "Restored, not run";
    else this.run();
  }

  /** The values that the job depends on, by name. */
  get fields() {
    return this.valuesIn(INPUT);
  }

  valuesIn(selector) {
    const named = [...this.section.querySelectorAll(`${selector} [name]`)];
    return Object.fromEntries(
      named.map(({ name, type, checked, value }) => [name, type === "checkbox" ? checked : value]),
    );
  }

  #fill({ text, ...others }) {
    this.editor.text = text;
    for (const [name, value] of Object.entries(others)) {
      const field = this.form.elements[name];
      if (field) field[field.type === "checkbox" ? "checked" : "value"] = value;
    }
    this.#noteChange();
  }

  /** Runs another text, as a step that can be undone. */
  load(fields) {
    this.history.record();
    this.#fill({ ...BLANK, ...fields });
    return this.run();
  }

  /** Loads the text that `make` promises. */
  loadFrom(make) {
    this.#abort(REPLACED);
    return this.attempt(async () => this.load(await make()));
  }

  #return({ selection, ...fields }) {
    this.#fill(fields);
    this.editor.selection = selection;
  }

  #isFresh() {
    return Object.entries(this.fields).every(([name, value]) => this.#shown?.fields[name] === value);
  }

  #noteChange() {
    this.output.classList.toggle("stale", this.#shown !== null && !this.#isFresh());
    clearTimeout(this.#saving);
    this.#saving = setTimeout(() => this.#save(), SAVE_DELAY);
  }

  #save() {
    const fields = this.valuesIn("form");
    this.find(".unsaved").hidden = save(this.name, { fields, rerun: this.#isFresh() && this.#shown.quickly });
  }

  async run() {
    this.#abort(REPLACED);
    this.#clearError();
    const [fields, start] = [this.fields, Date.now()];
    this.output.setAttribute("aria-busy", "true");
    let answer, failure;
    try {
      answer = await this.ask(this.name, fields);
      failure = answer.error;
    } catch (error) {
      if (error === REPLACED) return;
      [answer, failure] = [error.partial, error];
    }
    const parts = answer && this.show(answer, fields, this);
    const warning = html("div", { class: "outdated" }, note("The input has changed since this result. Run it again."));
    this.output.replaceChildren(...(parts ? [warning, html("div", { class: "answer" }, parts)] : []));
    this.#shown = parts ? { fields, quickly: Date.now() - start < QUICK } : null;
    this.#noteChange();
    if (failure) this.#report(failure, fields.text);
    this.output.removeAttribute("aria-busy");
  }

  /** Runs `action`, and reports its failure. */
  async attempt(action) {
    this.#clearError();
    await this.watch(action);
  }

  /** Likewise, but an error that is showing stays unless there is a new one. */
  async watch(action) {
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
    this.status.textContent = !cancel.disabled ? "Running…" : this.error.hasChildNodes() ? "Failed" : "Done";
  }

  /** Shows `error` at its field, or at its place if the editor still has the `text` that it is about. */
  #report(error, text) {
    this.status.textContent = error === CANCELLED ? "Cancelled" : "Failed";
    if (error === CANCELLED) return;
    this.#clearError();
    this.error.append(error.message);
    const field = error.element ?? (error.field && this.form.elements[error.field]);
    if (field) {
      field.setAttribute("aria-invalid", "true");
      field.setAttribute("aria-describedby", this.error.id);
      field.closest("label")?.after(this.error);
    }
    if (error.line && text === this.editor.text) {
      const visit = () => {
        this.editor.area.focus();
        if (text === this.editor.text) this.editor.mark(error);
      };
      this.error.prepend(button(`Line ${error.line}, column ${error.column}`, visit, { class: "link" }), ": ");
      this.editor.mark(error);
    }
  }

  #clearError() {
    this.error.replaceChildren();
    this.find(".editor").after(this.error);
    this.editor.unmark();
    for (const field of this.section.querySelectorAll("[aria-invalid]")) {
      field.removeAttribute("aria-invalid");
      field.removeAttribute("aria-describedby");
    }
  }
}
