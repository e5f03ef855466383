// A slider for each parameter, and the ways to write their values into the text.
import type { VNode } from "preact";
import { formatCount, formatNumber } from "../../src/result/format";
import type { Gesture } from "../../src/result/messages";
import type { Slider, Sliders } from "../../src/result/plots";
import type { Figure } from "../../src/result/result";
import { host } from "../host";
import { SLIDER_STEPS, holding, placeOf, typedValue, valueAt } from "../state/slider";
import { Button, TextField } from "../toolkit";
import { Tool } from "./tool";

interface SlidersProps {
  readonly sliders: Sliders;
  /** Of all the parameters. */
  readonly values: readonly number[];
  /** At these values, once it is known. */
  readonly rss: Figure | undefined;
  readonly fittedRss?: Figure;
  /** With no values, goes back to the first ones. */
  onChange(values?: readonly number[]): void;
}

function send(gesture: Gesture, solve?: boolean): void {
  host.postMessage({ type: "gesture", gesture, solve });
}

export function SliderList({
  sliders: { sliders, values: first },
  values,
  rss,
  fittedRss,
  onChange,
}: SlidersProps): VNode {
  const starts: Gesture = {
    kind: "starts",
    values: sliders.flatMap(({ name, scale }, index) => (scale ? [{ name, value: values[index] }] : [])),
  };
  const unlisted = values.length - sliders.length;
  return (
    <section class="stack sliders" aria-label="Sliders">
      <p role="status">
        Sum of squares <b>{rss === null ? "not finite" : formatNumber(rss)}</b>
        {fittedRss !== undefined && values !== first && (
          <span class="note"> (fit: {formatNumber(fittedRss)})</span>
        )}
      </p>
      <div class="slider-rows">
        {sliders.map((slider, index) => (
          <SliderRow
            key={slider.name}
            slider={slider}
            value={values[index]}
            onChange={(value) => onChange(values.with(index, value))}
          />
        ))}
      </div>
      <div class="actions">
        <Button title="Write these values into the param lines" onClick={() => send(starts, false)}>
          Use as starts
        </Button>
        <Button title="Write these values as starts, and solve" onClick={() => send(starts, true)}>
          Solve from here
        </Button>

        {values !== first && <Tool text="Reset" title="Put every slider back" onClick={() => onChange()} />}
      </div>
      {unlisted > 0 && <p class="note">There is no slider for {formatCount(unlisted, "more parameter")}.</p>}
    </section>
  );
}

function SliderRow({
  slider,
  value,
  onChange,
}: {
  slider: Slider;
  value: number;
  onChange(value: number): void;
}): VNode {
  const { name, isScalar } = slider;
  const text = formatNumber(value, 7);
  if (!slider.scale)
    return (
      <div>
        <span>{name}</span>
        <span class="note">fixed</span>
        <span>{text}</span>
        <Tool
          text="Free"
          title={`Let ${name} be fitted`}
          onClick={() => send({ kind: "free", name: name.split("[")[0] })}
        />
      </div>
    );
  const scale = holding(slider.scale, value);
  return (
    <div>
      <span title={name}>{name}</span>
      <input
        type="range"
        aria-label={name}
        aria-valuetext={text}
        title={`From ${formatNumber(scale.min, 4)} to ${formatNumber(scale.max, 4)}${scale.log ? ", on a log scale" : ""}`}
        max={SLIDER_STEPS}
        value={placeOf(value, scale)}
        onInput={({ currentTarget }) => onChange(valueAt(currentTarget.valueAsNumber, scale))}
      />
      <TextField
        label={`Value of ${name}`}
        value={text}
        onChange={(typed) => onChange(typedValue(typed, slider) ?? value)}
      />
      {isScalar ? (
        <Tool
          text="Fix"
          title={`Hold ${name} at this value`}
          onClick={() => send({ kind: "fix", name, value })}
        />
      ) : (
        <span />
      )}
    </div>
  );
}
