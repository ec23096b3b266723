export const MART_CODES = {
  "invalid-mart": "error",
  "wrong-dimension": "warning",
  "unread-satellite": "warning",
  "satellite-left-out": "note",
  "untracked-source": "note",
} as const;
