/** For KaTeX. Names may be of any script, and nothing in a formula may become a link, an image or a style. */
export const TEX_OPTIONS = { strict: "ignore", trust: false, maxSize: 10 } as const;

/** Stands in for a formula that KaTeX refuses. */
export const TYPESET_ERROR_TEXT = "This formula cannot be typeset.";
