import { Assembly } from "./assembler";
import { dot, gramTiles, isNonzero, scale, subtract } from "./column-code";
import { fold } from "./fold-code";

const assembly = new Assembly();
const calls = {
  dot: assembly.add(dot(), "dot"),
  isNonzero: assembly.add(isNonzero()),
  scale: assembly.add(scale()),
  subtract: assembly.add(subtract(), "subtract"),
};
assembly.add(fold(assembly, calls), "fold");
assembly.add(gramTiles(), "gramTiles");

export const ROUTINES_CODE = assembly.bytes();
