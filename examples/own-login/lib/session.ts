// A stand-in for the login that your product already has.
import { createHmac, timingSafeEqual } from "node:crypto";
import { cookies } from "next/headers";
import { redirect } from "next/navigation";

export interface User {
  email: string;
  role: "owner" | "member";
  team: { id: string; name: string; ownerEmail: string };
}

const COOKIE = "example.session";
const team = { id: "team-1", name: "Example Maps", ownerEmail: "owner@example.com" };
const USERS: User[] = [
  { email: "owner@example.com", role: "owner", team },
  { email: "member@example.com", role: "member", team },
];

function proofOf(email: string, password = process.env.APP_PASSWORD): string {
  if (password === undefined) throw new Error("Set APP_PASSWORD.");
  return createHmac("sha256", password).update(email).digest("hex");
}

function userWith(proof = ""): User | undefined {
  const given = Buffer.from(proof);
  return USERS.find(({ email }) => given.length === 64 && timingSafeEqual(given, Buffer.from(proofOf(email))));
}

export async function startSession(email: string, password: string): Promise<User | undefined> {
  const proof = proofOf(email.trim().toLowerCase(), password);
  const user = userWith(proof);
  if (user) (await cookies()).set(COOKIE, proof, { httpOnly: true, sameSite: "lax" });
  return user;
}

export async function endSession(): Promise<void> {
  (await cookies()).delete(COOKIE);
}

export async function requireUser(): Promise<User> {
  return userWith((await cookies()).get(COOKIE)?.value) ?? redirect("/login");
}
