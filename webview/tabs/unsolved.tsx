// What stands in for the tabs while there is no run: the data, and the model at its start.
import type { VNode } from "preact";
import type { Preview } from "../../src/result/messages";
import { Diagnostics } from "../components/diagnostics";
import { FitFigures } from "../components/fit-figures";
import { DataTab } from "./data";

export function UnsolvedView({ preview, paused }: { preview: Preview; paused: boolean }): VNode {
  return (
    <div class="stack">
      {preview.plots.length > 0 && <FitFigures fits={preview.plots} paused={paused} />}
      <Diagnostics diagnostics={preview.diagnostics} />
      <DataTab result={preview} />
    </div>
  );
}
