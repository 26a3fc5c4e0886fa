// Asking the program. It answers in JSON; a failure has a `message`, and may have a `line` and `column` or a `field`.
// If a script has failed after some answers, those are its `partial`.

/** Sends `body` to `route`. Aborting `signal` rejects with its reason, and stops the work in the program too. */
export async function ask(route, body, signal) {
  const job = crypto.randomUUID();
  const stop = () => cancel(job);
  signal.addEventListener("abort", stop);
  let response, answer;
  try {
    const request = { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body), signal };
    response = await fetch(`${route}?${job}`, request);
    answer = await response.json();
  } catch {
    signal.throwIfAborted();
    // A browser that leaves the page breaks off its requests first, and the program does not notice that.
    stop();
    throw new Error("The program does not answer. Is cooper ui still running?");
  } finally {
    signal.removeEventListener("abort", stop);
  }
  if (!response.ok) throw Object.assign(new Error(), answer);
  return answer;
}

/** Cancels `job`. This request may overtake the job's own, so it tries a few times. */
async function cancel(job, tries = 4) {
  const answer = await fetch(`cancel?${job}`, { method: "POST", keepalive: true }).then(
    (r) => r.json(),
    () => null,
  );
  if (answer && !answer.found && tries > 1) setTimeout(cancel, 400, job, tries - 1);
}
