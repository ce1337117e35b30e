"use client";

import { signOut } from "next-auth/react";
import { type ComponentProps, type ReactNode, useState } from "react";
import { Button } from "./button";
import { Dialog } from "./dialog";

interface SignOutButtonProps extends ComponentProps<typeof Button> {
  /** Where to go afterwards, which may be another site. */
  to?: string;
}

export function SignOutButton({ to = "/sign-in", ...props }: SignOutButtonProps): ReactNode {
  const [failed, setFailed] = useState(false);
  const leave = (): Promise<void> =>
    signOut({ callbackUrl: "/sign-in", redirect: false }).then(
      () => location.assign(to),
      () => setFailed(true),
    );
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
