"use server";

import { z } from "zod";
import { checkedNumber } from "@/components/portal/billing/typed-amounts";
import { inviteStaff, STAFF_ROLES, setStaffRole } from "@/lib/access";
import { setSupportLimit } from "@/lib/accounts/support-limit";
import { staffAction } from "@/lib/auth";

const person = z.object({ email: z.string() });
const withRole = person.extend({ role: z.enum(STAFF_ROLES) });

export const inviteStaffAction = staffAction("manage_staff", withRole, ({ email, role }, { runtime, actor }) =>
  inviteStaff(runtime, actor, email, role),
);

export const setStaffRoleAction = staffAction("manage_staff", withRole, ({ email, role }, { runtime, actor }) =>
  setStaffRole(runtime, actor, email, role),
);

export const removeStaffAction = staffAction("manage_staff", person, ({ email }, { runtime, actor }) =>
  setStaffRole(runtime, actor, email, null),
);

export const setSupportLimitAction = staffAction(
  "manage_staff",
  z.object({ pool: z.string(), credits: z.string() }),
  ({ pool, credits }, { runtime, actor }) => setSupportLimit(runtime, actor, pool, checkedNumber("credits", credits)),
);
