// A text area that can mark a place. The mark is in a copy of the text, which lies behind it and scrolls with it.

import { html } from "./dom.js";

export class Editor {
  constructor(element) {
    this.area = element.querySelector("textarea");
    this.backdrop = element.querySelector(".backdrop");
    this.area.addEventListener("input", () => this.unmark());
    this.area.addEventListener("scroll", () => (this.backdrop.scrollTop = this.area.scrollTop));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.area.scrollTop = 0;
    this.unmark();
  }

  /** The selection, and how far the text is scrolled. */
  get selection() {
    const { selectionStart: start, selectionEnd: end, scrollTop } = this.area;
    return { start, end, scrollTop };
  }

  set selection({ start, end, scrollTop }) {
    this.area.setSelectionRange(start, end);
    this.area.scrollTop = scrollTop;
  }

  /** Marks the token at `place`, scrolls to it and puts the caret there. */
  mark(place) {
    const start = offsetOf(this.text, place);
    const [token] = this.text.slice(start).match(/^(\(?[^\s(),;=]+|.?)/u);
    const mark = html("mark", {}, token);
    this.backdrop.replaceChildren(this.text.slice(0, start), mark, this.text.slice(start + token.length) + "\n");
    this.area.setSelectionRange(start, start);
    this.area.scrollTop = mark.offsetTop - this.area.clientHeight / 2;
    this.backdrop.scrollTop = this.area.scrollTop;
    this.area.setAttribute("aria-invalid", "true");
  }

  unmark() {
    this.backdrop.replaceChildren();
    this.area.removeAttribute("aria-invalid");
  }
}

/** The index in `text` of a place. The library counts characters from 1, where JavaScript counts UTF-16 units. */
function offsetOf(text, { line, column }) {
  const lines = text.split("\n", line);
  const before = [...lines.pop()].slice(0, column - 1);
  return lines.reduce((offset, earlier) => offset + earlier.length + 1, before.join("").length);
}
