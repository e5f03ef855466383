import type { VNode } from "preact";
import { readingBlocks } from "../../src/result/display/reading";
import type { SolveResult } from "../../src/result/result";
import { Blocks } from "../components/blocks";

export function DataTab({ result }: { result: Pick<SolveResult, "tables"> }): VNode {
  return <Blocks blocks={result.tables.flatMap(readingBlocks)} />;
}
