import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/integration/**", "test/ui/**"],
    setupFiles: ["test/setup.ts"],
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
  },
});
