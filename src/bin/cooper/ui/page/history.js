// Undo and redo for a tab's input. The browser's own history knows nothing of a text that a script has put in.

/** The most steps to keep, and the most characters in all of them. */
const MAX_STEPS = 500;
const MAX_CHARACTERS = 2 ** 26;
/** Keys that follow each other within so many milliseconds are one step. */
const PAUSE = 1000;

export class History {
  #past = [];
  #future = [];
  #last = {};

  /** `capture()` gives the present state, with its `text`, and `restore(state)` brings one back. */
  constructor(capture, restore) {
    Object.assign(this, { capture, restore });
  }

  /** Call this before a change. Quick changes of one `kind` are one step; without a kind, it is a step of its own. */
  record(kind) {
    const continues = kind && kind === this.#last.kind && Date.now() - this.#last.time < PAUSE;
    this.#last = { kind, time: Date.now() };
    this.#future = [];
    if (continues) return;
    this.#past.push(this.capture());
    let characters = this.#past.reduce((sum, { text }) => sum + text.length, 0);
    while (this.#past.length > MAX_STEPS || characters > MAX_CHARACTERS) characters -= this.#past.shift().text.length;
  }

  undo() {
    this.#move(this.#past, this.#future);
  }

  redo() {
    this.#move(this.#future, this.#past);
  }

  #move(from, to) {
    if (from.length === 0) return;
    to.push(this.capture());
    this.#last = {};
    this.restore(from.pop());
  }
}
