// The page's one link to the extension host.
import type { Link } from "../src/result/display/blocks";
import type { FromPanel, SavedPanel, ToPanel } from "../src/result/messages";

declare function acquireVsCodeApi(): {
  postMessage(message: FromPanel): void;
  getState(): SavedPanel | undefined;
  setState(state: SavedPanel): void;
};

export const host = acquireVsCodeApi();

/** Returns the function that ends the listening. */
export function listen(listener: (message: ToPanel) => void): () => void {
  const receive = (event: MessageEvent<ToPanel>): void => listener(event.data);
  window.addEventListener("message", receive);
  return () => window.removeEventListener("message", receive);
}

export function follow(link: Link): void {
  host.postMessage("range" in link ? { type: "reveal", ...link } : { type: "revealData", ...link });
}
