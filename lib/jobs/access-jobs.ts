import { pruneAccess } from "@/lib/access/members/prune-access";
import type { Jobs } from "./job";

export const accessJobs: Jobs = {
  handlers: [],
  tasks: [{ name: "prune-access", everySeconds: 3600, run: pruneAccess }],
};
