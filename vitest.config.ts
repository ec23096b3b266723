import { availableParallelism } from "node:os";
import { configDefaults, defineConfig } from "vitest/config";

// dbt does the work in processes of its own, so a worker for each core leaves none idle.
const maxWorkers = availableParallelism();

export default defineConfig({
  test: {
    maxWorkers,
    projects: [
      {
        test: {
          name: "fast",
          include: ["test/**/*.test.ts"],
          exclude: [...configDefaults.exclude, "test/e2e/**", "test/warehouses/**"],
          testTimeout: 30_000,
          // Loading src/ anew for each file would take longer than the tests.
          isolate: false,
        },
      },
      {
        test: {
          name: "e2e",
          include: ["test/e2e/**/*.test.ts"],
          globalSetup: "test/e2e/support/global-setup.ts",
          testTimeout: 1_500_000,
          hookTimeout: 1_500_000,
        },
      },
    ],
  },
});
