import type { ExternalKind } from "./evaluator";

/** Every kind of external function, by the name in its `kind`. */
export const EXTERNAL_KINDS: Record<string, ExternalKind> = {};
