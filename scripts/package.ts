// Writes the extension's .vsix into the project's root.
import path from "node:path";
import { name, version } from "../package.json";
import { ROOT, runScript } from "./vscode/programs";
import { packageExtension } from "./vscode/vsix";

runScript(() => packageExtension(path.join(ROOT, `${name}-${version}.vsix`)));
