import type { VNode } from "preact";
import type { FitPlot } from "../../src/result/plots";
import { useView } from "../state/view";
import { Dropdown } from "../toolkit";

/** The toolkit's list makes an element for every option. */
const MAX_OPTIONS = 200;

export function GroupChoice({ fits }: { fits: readonly FitPlot[] }): VNode | null {
  const [{ group }, changeView] = useView();
  const names = fits.flatMap(({ series }) => series.flatMap(({ name }) => name ?? []));
  const groups = [...new Set(names)].slice(0, MAX_OPTIONS);
  if (groups.length < 2) return null;
  return (
    <Dropdown
      label="Group"
      options={["All groups", ...groups]}
      selected={group === undefined ? 0 : groups.indexOf(group) + 1}
      onChange={(index) => changeView({ group: groups[index - 1] })}
    />
  );
}
