import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// Apart from vitest.config.ts, so that only `npm run test:warehouses` starts these engines.
export default defineConfig({
  test: {
    name: "warehouses",
    include: ["test/warehouses/**/*.test.ts"],
    globalSetup: "test/e2e/support/global-setup.ts",
    provide: { hasWarehouses: true },
    maxWorkers: availableParallelism(),
    testTimeout: 1_500_000,
    hookTimeout: 1_500_000,
  },
});
