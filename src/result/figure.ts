/** `null` where a figure is unknown, infinite or not estimable. */
export type Figure = number | null;

export function figure(value: number | undefined): Figure {
  return value !== undefined && Number.isFinite(value) ? value : null;
}
