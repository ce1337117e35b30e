import type { ReactNode } from "react";
import { may, type Permission } from "@/lib/access/permissions";
import { currentVisitor } from "@/lib/auth";

interface Props {
  to: Permission;
  /** What staff without the permission see instead. */
  otherwise?: ReactNode;
  children: ReactNode;
}

/** Shows a button, form or link only to staff who may use it. The page or action behind it still has its own guard. */
export async function Permitted({ to, otherwise, children }: Props): Promise<ReactNode> {
  const { visitor } = await currentVisitor();
  return visitor && may(visitor.user, to) ? children : otherwise;
}
