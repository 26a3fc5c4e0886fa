// What outlasts a reload. A window finds its own work first, and a new one starts from what was saved last.

const STORES = ["sessionStorage", "localStorage"];

/** Saves `value` under `key`, and tells whether a reload will find it. Storage may be full, or switched off. */
export function save(key, value) {
  const text = JSON.stringify(value);
  const saved = STORES.map((store) =>
    attempt(() => {
      window[store].removeItem(`cooper.${key}`);
      window[store].setItem(`cooper.${key}`, text);
      return true;
    }),
  );
  return saved.includes(true);
}

export function recall(key) {
  return STORES.map((store) => attempt(() => JSON.parse(window[store].getItem(`cooper.${key}`)))).find(Boolean);
}

function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}
