// Between a parameter's value and the place of its slider.
import type { Slider, SliderScale } from "../../src/result/plots";

export const SLIDER_STEPS = 1000;

function transformOf({ log }: SliderScale): (value: number) => number {
  return log ? Math.log : (value) => value;
}

/** The scale, stretched to hold a value that was typed. */
export function holding(scale: SliderScale, value: number): SliderScale {
  return { min: Math.min(scale.min, value), max: Math.max(scale.max, value), log: scale.log && value > 0 };
}

export function placeOf(value: number, scale: SliderScale): number {
  const [at, min, max] = [value, scale.min, scale.max].map(transformOf(scale));
  return Math.round((SLIDER_STEPS * (at - min)) / (max - min));
}

/** With no more digits than tell one step from the next. */
export function valueAt(place: number, scale: SliderScale): number {
  const { min, max, log } = scale;
  const exact = (at: number): number =>
    log ? min * (max / min) ** (at / SLIDER_STEPS) : min + (max - min) * (at / SLIDER_STEPS);
  const value = exact(place);
  const rounded = roundedTo(value, exact(place + 1) - value, Math.round);
  return Math.max(min, Math.min(max, rounded));
}

/** Rounds at the largest power of ten that is no larger than `step`. */
export function roundedTo(value: number, step: number, round: (units: number) => number): number {
  const exponent = Math.floor(Math.log10(step));
  const units = round(value / 10 ** exponent);
  return Number.isSafeInteger(units) ? Number(`${units}e${exponent}`) : value;
}

/** Undefined for a text that is no number. A number beyond a bound stands for the bound. */
export function typedValue(text: string, { lower, upper }: Slider): number | undefined {
  const value = text.trim() === "" ? NaN : Number(text.replace("−", "-"));
  return Number.isFinite(value)
    ? Math.max(lower ?? -Infinity, Math.min(upper ?? Infinity, value))
    : undefined;
}
