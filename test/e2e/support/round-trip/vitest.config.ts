import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/e2e/support/round-trip/dump.ts"],
    globalSetup: "test/e2e/support/global-setup.ts",
    testTimeout: 3_600_000,
  },
});
