/** VS Code delays a refresh by 250 ms, or longer on a busy machine, and each repeat starts that delay again. */
const REPEAT_DELAYS_MS = [600, 1200, 2400, 4800, 9600];

/**
 * Repeats a request to refresh the lenses until VS Code has asked for them. It drops a delayed refresh when the
 * editor loses the focus, which would leave "Cancel" on a finished solve.
 */
export class LensRefresh<Document> {
  private outdated = new Set<Document>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly notify: () => void) {}

  request(visible: readonly Document[]): void {
    this.outdated = new Set(visible);
    this.notifyAndRepeat(0);
  }

  markProvided(document: Document): void {
    this.outdated.delete(document);
  }

  dispose(): void {
    clearTimeout(this.timer);
  }

  private notifyAndRepeat(repeats: number): void {
    clearTimeout(this.timer);
    this.notify();
    // If the user has turned lenses off, VS Code never asks.
    if (repeats === REPEAT_DELAYS_MS.length) return;
    this.timer = setTimeout(() => {
      if (this.outdated.size > 0) this.notifyAndRepeat(repeats + 1);
    }, REPEAT_DELAYS_MS[repeats]);
  }
}
