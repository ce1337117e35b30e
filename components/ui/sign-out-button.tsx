"use client";

import { signOut } from "next-auth/react";
import { type ComponentProps, type ReactNode, useState } from "react";
import { Button } from "./button";
import { Dialog } from "./dialog";

export function SignOutButton(props: ComponentProps<typeof Button>): ReactNode {
  const [failed, setFailed] = useState(false);
  const leave = (): Promise<void> => signOut({ callbackUrl: "/sign-in" }).catch(() => setFailed(true));
  return (
    <>
      <Button {...props} onClick={leave} />
      <Dialog
        open={failed}
        onOpenChange={setFailed}
        title="You are still signed in"
        description={<p role="alert">The server did not answer, so you were not signed out. Check your connection.</p>}
      >
        <Button variant="primary" onClick={leave}>
          Try again
        </Button>
      </Dialog>
    </>
  );
}
