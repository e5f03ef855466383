import type { VNode } from "preact";
import type { Link } from "../../src/result/display/blocks";
import { follow } from "../host";

/** Text that leads to a place in the editor, or plain text where there is no such place. */
export function LinkText({ link, children }: { link: Link | undefined; children: string }): VNode {
  if (!link) return <>{children}</>;
  const title =
    "range" in link
      ? `Go to line ${link.range.start.line}`
      : `Open ${link.location.path} at line ${link.location.line}`;
  return (
    <button type="button" class="link" title={title} onClick={() => follow(link)}>
      {children}
    </button>
  );
}
