// Problems with many parameters, of which each row touches few.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { logUniform, normalDeviate, seededRandom } from "../../src/numerics/random";
import { indices } from "../../src/numerics/vector";
import { type Case, writeDoubles } from "./cases";

function writeTable(file: string, columns: Readonly<Record<string, Float64Array>>): void {
  const values = Object.values(columns);
  const rows = Array.from(values[0], (_, row) => values.map((column) => column[row]).join());
  writeFileSync(file, `${Object.keys(columns).join()}\n${rows.join("\n")}\n`);
}

function caseOf(
  folder: string,
  name: string,
  statements: string,
  start: readonly number[],
  columns: Readonly<Record<string, Float64Array>>,
): Case {
  const [table, doubles, file] = ["csv", "f64", "lsq"].map((type) => path.join(folder, `${name}.${type}`));
  writeTable(table, columns);
  writeDoubles(doubles, start, Object.values(columns));
  return { model: name.split("-")[0], file, doubles, text: `data readings "${name}.csv"\n${statements}\n` };
}

const DOSES = 10;

/** Dose–response curves with a top and an EC50 for each well, and one slope for all. */
export function plateCase(folder: string, wells: number, hasStarts: boolean): Case {
  const random = seededRandom(wells);
  const truth = Array.from({ length: wells }, () => [80 + 40 * random(), logUniform(random(), 3, 300)]);
  const well = new Float64Array(wells * DOSES).map((_, row) => Math.floor(row / DOSES));
  const dose = well.map((_, row) =>
    Number(logUniform((row % DOSES) / (DOSES - 1), 0.3, 3000).toPrecision(5)),
  );
  const y = well.map((own, row) => {
    const [top, ec50] = truth[own];
    return Number((top / (1 + (ec50 / dose[row]) ** 1.2) + 3 * normalDeviate(random)).toFixed(2));
  });
  const [top, ec50, n] = [100, 30, 1].map((value) => (hasStarts ? ` = ${value}` : ""));
  return caseOf(
    folder,
    `plate-${wells}-${hasStarts ? "started" : "open"}`,
    `param top${top} per well, ec50${ec50} in [0, inf] per well, n${n}\nfit y = top/(1 + (ec50/dose)^n)`,
    [...truth.map(() => 100), ...truth.map(() => 30), 1],
    { well, dose, y },
  );
}

/** Bratu's boundary value problem by central differences: a tridiagonal system. */
export function tridiagonalCase(folder: string, unknowns: number): Case {
  const text = `let n = ${unknowns}
let s = 2/(n + 1)^2
param u[1..n] = 0
equation u[2] - 2*u[1] + s*exp(u[1]) = 0
equation u[i - 1] - 2*u[i] + u[i + 1] + s*exp(u[i]) = 0 for i in 2..n - 1
equation u[n - 1] - 2*u[n] + s*exp(u[n]) = 0
`;
  return { model: "tridiagonal", file: path.join(folder, `tridiagonal-${unknowns}.lsq`), doubles: "", text };
}

const BUNDLE = { cameras: 50, points: 10_000, views: 5 };
const CAMERA = ["cx", "cy", "cz", "yaw", "pitch", "roll"];
const PROJECTION = `let a = cos(yaw)*(px - cx) - sin(yaw)*(pz - cz)
let d = sin(yaw)*(px - cx) + cos(yaw)*(pz - cz)
let b = cos(pitch)*(py - cy) - sin(pitch)*d
let depth = sin(pitch)*(py - cy) + cos(pitch)*d
fit u = 1000*(cos(roll)*a - sin(roll)*b)/depth from readings
fit v = 1000*(sin(roll)*a + cos(roll)*b)/depth from readings
fit dcx = 0 from survey weight 100
fit dcy = 0 from survey weight 100
fit dcz = 0 from survey weight 100`;

function project(
  [cx, cy, cz, yaw, pitch, roll]: readonly number[],
  [px, py, pz]: readonly number[],
): number[] {
  const turn = (angle: number, p: number, q: number): number[] => [
    Math.cos(angle) * p - Math.sin(angle) * q,
    Math.sin(angle) * p + Math.cos(angle) * q,
  ];
  const [a, d] = turn(yaw, px - cx, pz - cz);
  const [b, depth] = turn(pitch, py - cy, d);
  return turn(roll, a, b).map((part) => (1000 * part) / depth);
}

/** Cameras on a ring around a cloud of points. The unknowns are corrections to rough values; a survey of the cameras fixes the frame. */
export function bundleCase(folder: string): Case {
  const random = seededRandom(2);
  const noise = (deviation: number): number => deviation * normalDeviate(random);
  const cameras = indices(BUNDLE.cameras).map((k) => {
    const angle = (2 * Math.PI * k) / BUNDLE.cameras;
    return [-10 * Math.sin(angle), noise(1), -10 * Math.cos(angle), angle, noise(0.05), noise(0.05)];
  });
  const points = indices(BUNDLE.points).map(() => [0, 1, 2].map(() => 4 * random() - 2));
  // Groups are numbered as they first appear, so the first points meet the cameras in order.
  const views = points.flatMap((_, point) => {
    const seen = new Set(
      point * BUNDLE.views < BUNDLE.cameras ? indices(BUNDLE.views).map((k) => point * BUNDLE.views + k) : [],
    );
    while (seen.size < BUNDLE.views) seen.add(Math.floor(random() * BUNDLE.cameras));
    return [...seen].map((camera) => [
      camera,
      point,
      ...project(cameras[camera], points[point]).map((pixel) => pixel + noise(1)),
    ]);
  });
  const rounded = (value: number): number => Number(value.toFixed(4));
  const starts = [
    ...CAMERA.map((_, k) => cameras.map((own) => rounded(own[k] + noise(k < 3 ? 0.1 : 0.01)))),
    ...[0, 1, 2].map((k) => points.map((own) => rounded(own[k] + noise(0.1)))),
  ];
  const [sx, sy, sz] = starts.slice(0, 3).map((values) => Float64Array.from(values));
  const [camera, point, u, v] = [0, 1, 2, 3].map((k) => Float64Array.from(views, (view) => rounded(view[k])));
  const names = [...CAMERA, "px", "py", "pz"];
  const groupOf = (k: number): Float64Array => (k < CAMERA.length ? camera : point);
  const approximations = names.map(
    (name, k) => [`${name}0`, groupOf(k).map((group) => starts[k][group])] as const,
  );
  writeTable(path.join(folder, "survey.csv"), { camera: sx.map((_, k) => k), sx, sy, sz });
  const declarations = names.map(
    (name, k) =>
      `param d${name} = 0 per ${groupOf(k) === camera ? "camera" : "point"}\nlet ${name} = ${name}0 + d${name}`,
  );
  const statements = `data survey "survey.csv"\n${declarations.join("\n")}\n${PROJECTION}`;
  return caseOf(folder, "bundle", statements, starts.flat(), {
    camera,
    point,
    u,
    v,
    ...Object.fromEntries(approximations),
  });
}
