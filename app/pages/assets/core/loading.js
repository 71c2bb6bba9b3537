// Hooks that fetch for a component.

import { useEffect, useState } from "preact/hooks";

const RETRY_MS = 3000;

/**
 * Runs `load` at first and whenever `inputs` change. The last value stays until the next has come, and an answer
 * that was overtaken is dropped. `again(value)` gives the milliseconds until the next load, or nothing to stop.
 */
export function useLoad(load, inputs = [], again = null) {
  const [state, setState] = useState({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let timer;
    let wanted = true;
    const later = (ms) => ms && (timer = setTimeout(() => (document.hidden ? later(ms) : run()), ms));
    async function run() {
      try {
        const value = await load();
        if (!wanted) return;
        setState({ value });
        later(again?.(value));
      } catch (error) {
        if (!wanted) return;
        setState(({ value }) => ({ value, error }));
        later(again && !(error.status < 500) && RETRY_MS);
      }
    }
    run();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [...inputs, round]);
  return { ...state, reload: () => setRound((count) => count + 1) };
}

/** The value, once it has stood still for a moment. */
export function useSettled(value, ms = 200) {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), ms);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
