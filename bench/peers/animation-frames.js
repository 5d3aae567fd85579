/** Engines take a timestamp of zero for none. */
const START_MS = 1000;

/**
 * Stands in for `requestAnimationFrame`, so that an engine's own frame loop runs in full, but only in its turn
 * and whatever the display's rate. Requests belong to the queue that was created or stepped last.
 */
export function captureAnimationFrames() {
  const waiting = new Map();
  let lastId = 0;
  const capture = () => {
    window.requestAnimationFrame = (callback) => {
      waiting.set(++lastId, callback);
      return lastId;
    };
    window.cancelAnimationFrame = (id) => waiting.delete(id);
  };
  capture();
  return {
    step(seconds) {
      capture();
      const due = [...waiting.values()];
      waiting.clear();
      for (const callback of due) callback(START_MS + seconds * 1000);
    },
  };
}
