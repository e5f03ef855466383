// Retakes the README's picture in a real VS Code. Usage: npm run screenshot
import path from "node:path";
import { launchVsCode } from "./vscode/launch";
import { ROOT } from "./vscode/programs";

async function main(): Promise<void> {
  const workbench = await launchVsCode({
    copyOf: path.join(ROOT, "examples"),
    theme: "Default Light Modern",
    viewport: { width: 1500, height: 900 },
    deviceScaleFactor: 1.5,
    settings: {
      "workbench.activityBar.location": "hidden",
      "editor.scrollbar.vertical": "hidden",
      "editor.fontSize": 13,
      "editor.lineHeight": 22,
    },
  });
  try {
    await workbench.open("dose-response.lsq");
    await workbench.command("View: Toggle Primary Side Bar Visibility");
    await workbench.lens("Solve").click();
    await workbench.panel.locator(".verdict[data-status=converged]").waitFor();
    await workbench.panel.locator(".formula .katex").first().waitFor();
    await workbench.panel.locator("body").evaluate("document.fonts.ready");
    await workbench.editor.getByText("±").first().waitFor();
    await workbench.page.mouse.move(0, 0);
    await workbench.editor.getByText("Converged").waitFor();
    await workbench.page.screenshot({ path: path.join(ROOT, "media", "screenshot.png") });
  } finally {
    await workbench.close();
  }
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
