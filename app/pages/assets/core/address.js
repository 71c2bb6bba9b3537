// The part of the address after `#`, which names the page. Leaving a page with unsaved work asks first.

import { useLayoutEffect, useState } from "preact/hooks";

const unsaved = new Set();

export const link = (...steps) => `#/${steps.map(encodeURIComponent).join("/")}`;

/** For when the work is saved: it does not ask. */
export function go(...steps) {
  unsaved.clear();
  location.hash = link(...steps);
}

function currentSteps() {
  try {
    return location.hash.split("/").slice(1).map(decodeURIComponent);
  } catch {
    return [location.hash];
  }
}

export const mayDiscard = () => confirm("Leave without saving your changes?");

export function useAddress() {
  const [steps, setSteps] = useState(currentSteps);
  useLayoutEffect(() => {
    onhashchange = ({ oldURL }) => {
      if (unsaved.size && !mayDiscard()) return history.pushState(null, "", oldURL);
      setSteps(currentSteps());
      scrollTo(0, 0);
    };
    onbeforeunload = (event) => {
      if (unsaved.size) event.preventDefault();
    };
  }, []);
  return steps;
}

export function useUnsaved(isUnsaved) {
  useLayoutEffect(() => {
    const token = {};
    if (isUnsaved) unsaved.add(token);
    return () => unsaved.delete(token);
  }, [isUnsaved]);
}
