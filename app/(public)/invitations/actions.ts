"use server";

import { redirect } from "next/navigation";
import { z } from "zod";
import { acceptInvitation, declineInvitation } from "@/lib/access";
import { userAction } from "@/lib/auth";

export const answerInvitationAction = userAction(
  z.object({ id: z.string(), answer: z.enum(["accept", "decline"]) }),
  async ({ id, answer }, { runtime, user }) => {
    await (answer === "accept" ? acceptInvitation : declineInvitation)(runtime, user, id);
    redirect("/dashboard");
  },
);
