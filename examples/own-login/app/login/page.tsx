import type { ReactNode } from "react";
import { signIn } from "../actions";

export default async function Login({
  searchParams,
}: {
  searchParams: Promise<{ wrong?: string }>;
}): Promise<ReactNode> {
  return (
    <>
      <h1>Sign in to the example app</h1>
      {(await searchParams).wrong && <p role="alert">The email or the password is wrong.</p>}
      <form action={signIn}>
        <label>
          Email <input name="email" type="email" required />
        </label>
        <label>
          Password <input name="password" type="password" required />
        </label>
        <button type="submit">Sign in</button>
      </form>
    </>
  );
}
